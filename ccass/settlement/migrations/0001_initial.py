import django.db.models.deletion
from django.db import migrations, models

import ccass.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("market", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Position",
            fields=[
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("unmatched", "Unmatched"),
                            ("unaffirmed", "Unaffirmed"),
                            ("matched", "Matched"),
                            ("on_hold", "On hold"),
                            ("settled", "Settled"),
                            ("rejected", "Rejected"),
                            ("revoked", "Revoked"),
                            ("deleted", "Deleted"),
                            ("purged", "Purged"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("no_counterparty_si", "No counterparty SI"),
                            ("fields_differ", "The two SIs differ"),
                            ("on_hold", "Settlement is on hold"),
                            ("di_required", "Waits for a DI"),
                            ("awaiting_linked_receipt", "Waits for a linked receipt"),
                            ("insufficient_stock", "Deliverer short of stock"),
                        ],
                        max_length=30,
                    ),
                ),
                ("deliverer_hold", models.BooleanField()),
                ("receiver_hold", models.BooleanField()),
                ("di_required", models.BooleanField(verbose_name="DI required")),
                ("deliverer_account", models.PositiveIntegerField()),
                ("settled_at", models.DateTimeField(null=True)),
                ("closed_at", models.DateTimeField(null=True)),
                (
                    "number",
                    ccass.db.fields.CodeField(max_length=9, primary_key=True, serialize=False),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("opening", "Holdings loaded"),
                            ("si", "SI"),
                            ("isi", "ISI"),
                            ("ati", "ATI"),
                            ("sti", "STI"),
                            ("deposit", "Deposit"),
                            ("withdrawal", "Withdrawal"),
                            ("conversion", "Conversion"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "market",
                    models.CharField(
                        choices=[("HKMK", "Hong Kong"), ("MAMK", "Shanghai"), ("SZMK", "Shenzhen")],
                        max_length=4,
                    ),
                ),
                ("deliverer", ccass.db.fields.CodeField(max_length=6)),
                ("receiver", ccass.db.fields.CodeField(max_length=6)),
                ("receiver_account", models.PositiveIntegerField()),
                ("quantity", models.BigIntegerField()),
                (
                    "payment",
                    models.CharField(
                        choices=[("RDP", "RDP"), ("DVP", "DVP"), ("FOP", "FOP")], max_length=3
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        choices=[("HKD", "HKD"), ("CNY", "CNY"), ("USD", "USD")], max_length=3
                    ),
                ),
                ("amount", ccass.db.fields.ScaledField(places=2)),
                ("due", models.DateField()),
                ("deliverer_link", models.CharField(blank=True, max_length=40)),
                ("receiver_link", models.CharField(blank=True, max_length=40)),
                ("opened_at", models.DateTimeField()),
                (
                    "stock",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.security",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PositionVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("unmatched", "Unmatched"),
                            ("unaffirmed", "Unaffirmed"),
                            ("matched", "Matched"),
                            ("on_hold", "On hold"),
                            ("settled", "Settled"),
                            ("rejected", "Rejected"),
                            ("revoked", "Revoked"),
                            ("deleted", "Deleted"),
                            ("purged", "Purged"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("no_counterparty_si", "No counterparty SI"),
                            ("fields_differ", "The two SIs differ"),
                            ("on_hold", "Settlement is on hold"),
                            ("di_required", "Waits for a DI"),
                            ("awaiting_linked_receipt", "Waits for a linked receipt"),
                            ("insufficient_stock", "Deliverer short of stock"),
                        ],
                        max_length=30,
                    ),
                ),
                ("deliverer_hold", models.BooleanField()),
                ("receiver_hold", models.BooleanField()),
                ("di_required", models.BooleanField(verbose_name="DI required")),
                ("deliverer_account", models.PositiveIntegerField()),
                ("settled_at", models.DateTimeField(null=True)),
                ("closed_at", models.DateTimeField(null=True)),
                ("at", models.DateTimeField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("input", "Input"),
                            ("change", "Changed"),
                            ("authorise", "Authorised"),
                            ("reject", "Rejected"),
                            ("issue", "Put to the investor"),
                            ("affirm", "Affirmed"),
                            ("accept", "Accepted"),
                            ("delete", "Deleted"),
                            ("hide", "Content hidden"),
                            ("show", "Content shown"),
                            ("match", "Matched"),
                            ("leave", "Left by a run"),
                            ("hold", "Hold set"),
                            ("release", "Hold released"),
                            ("require_di", "DI required"),
                            ("waive_di", "DI not required"),
                            ("di", "Settled by DI"),
                            ("settle", "Settled"),
                            ("revoke", "Revoked"),
                            ("purge", "Purged"),
                        ],
                        max_length=20,
                    ),
                ),
                ("by", ccass.db.fields.CodeField(blank=True, max_length=6)),
                (
                    "position",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="settlement.position",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="position",
            index=models.Index(fields=["closed_at"], name="positions_by_closing"),
        ),
        migrations.AddConstraint(
            model_name="position",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount__gte", 0), ("quantity__gt", 0)),
                name="position_positive",
            ),
        ),
        migrations.AddIndex(
            model_name="positionversion",
            index=models.Index(fields=["position", "id"], name="position_versions"),
        ),
    ]
