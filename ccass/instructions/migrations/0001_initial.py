import django.db.models.deletion
from django.db import migrations, models

import ccass.db.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("market", "0001_initial"),
        ("participants", "0001_initial"),
        ("settlement", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Instruction",
            fields=[
                (
                    "market",
                    models.CharField(
                        choices=[("HKMK", "Hong Kong"), ("MAMK", "Shanghai"), ("SZMK", "Shenzhen")],
                        max_length=4,
                    ),
                ),
                (
                    "type",
                    models.CharField(choices=[("D", "Deliver"), ("R", "Receive")], max_length=1),
                ),
                ("settlement_date", models.DateField()),
                ("quantity", models.BigIntegerField()),
                ("account", models.PositiveIntegerField()),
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
                ("amount", ccass.db.fields.ScaledField(null=True, places=2)),
                ("client_account", models.CharField(blank=True, max_length=40)),
                ("client_name", models.CharField(blank=True, max_length=60)),
                (
                    "purpose",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("C", "Broker-custodian transaction"),
                            ("L", "New stock borrowing or lending"),
                            ("P", "Stock pledging"),
                            ("M", "Portfolio movement"),
                            ("R", "Return or recall of a stock loan"),
                        ],
                        max_length=1,
                    ),
                ),
                ("di_required", models.BooleanField(verbose_name="DI required")),
                ("reference", models.CharField(blank=True, max_length=40)),
                ("remarks", models.CharField(blank=True, max_length=140)),
                ("hold", models.BooleanField()),
                ("input_at", models.DateTimeField()),
                ("input_by", models.CharField(max_length=50)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("unmatched", "Unmatched"),
                            ("matched", "Matched"),
                            ("on_hold", "On hold"),
                            ("settled", "Settled"),
                            ("deleted", "Deleted"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "mismatch",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("no_counterparty_si", "No counterparty SI"),
                            ("fields_differ", "The two SIs differ"),
                            ("on_hold", "Settlement is on hold"),
                            ("di_required", "Waits for a DI"),
                            ("insufficient_stock", "Deliverer short of stock"),
                        ],
                        max_length=30,
                    ),
                ),
                ("differs", models.CharField(blank=True, max_length=120)),
                (
                    "number",
                    ccass.db.fields.CodeField(max_length=9, primary_key=True, serialize=False),
                ),
                (
                    "counterparty",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
                (
                    "position",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="settlement.position",
                    ),
                ),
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
            options={
                "verbose_name": "settlement instruction",
            },
        ),
        migrations.CreateModel(
            name="InstructionVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "market",
                    models.CharField(
                        choices=[("HKMK", "Hong Kong"), ("MAMK", "Shanghai"), ("SZMK", "Shenzhen")],
                        max_length=4,
                    ),
                ),
                (
                    "type",
                    models.CharField(choices=[("D", "Deliver"), ("R", "Receive")], max_length=1),
                ),
                ("settlement_date", models.DateField()),
                ("quantity", models.BigIntegerField()),
                ("account", models.PositiveIntegerField()),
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
                ("amount", ccass.db.fields.ScaledField(null=True, places=2)),
                ("client_account", models.CharField(blank=True, max_length=40)),
                ("client_name", models.CharField(blank=True, max_length=60)),
                (
                    "purpose",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("C", "Broker-custodian transaction"),
                            ("L", "New stock borrowing or lending"),
                            ("P", "Stock pledging"),
                            ("M", "Portfolio movement"),
                            ("R", "Return or recall of a stock loan"),
                        ],
                        max_length=1,
                    ),
                ),
                ("di_required", models.BooleanField(verbose_name="DI required")),
                ("reference", models.CharField(blank=True, max_length=40)),
                ("remarks", models.CharField(blank=True, max_length=140)),
                ("hold", models.BooleanField()),
                ("input_at", models.DateTimeField()),
                ("input_by", models.CharField(max_length=50)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("unmatched", "Unmatched"),
                            ("matched", "Matched"),
                            ("on_hold", "On hold"),
                            ("settled", "Settled"),
                            ("deleted", "Deleted"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "mismatch",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("no_counterparty_si", "No counterparty SI"),
                            ("fields_differ", "The two SIs differ"),
                            ("on_hold", "Settlement is on hold"),
                            ("di_required", "Waits for a DI"),
                            ("insufficient_stock", "Deliverer short of stock"),
                        ],
                        max_length=30,
                    ),
                ),
                ("differs", models.CharField(blank=True, max_length=120)),
                (
                    "counterparty",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
                (
                    "instruction",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instructions.instruction",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
                (
                    "position",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="settlement.position",
                    ),
                ),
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
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(fields=["participant"], name="instructions_by_participant"),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                condition=models.Q(("state", "unmatched")),
                fields=["counterparty"],
                name="instructions_unmatched",
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(
                condition=models.Q(("quantity__gt", 0)), name="si_quantity_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("payment", "FOP"),
                    models.Q(("amount__gt", 0), ("amount__isnull", False)),
                    _connector="OR",
                ),
                name="si_paid_has_amount",
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(
                condition=models.Q(("participant", models.F("counterparty")), _negated=True),
                name="si_two_parties",
            ),
        ),
        migrations.AddIndex(
            model_name="instructionversion",
            index=models.Index(fields=["instruction", "id"], name="instruction_versions"),
        ),
        migrations.AddIndex(
            model_name="instructionversion",
            index=models.Index(fields=["participant"], name="instruction_versions_own"),
        ),
        migrations.AddIndex(
            model_name="instructionversion",
            index=models.Index(
                condition=models.Q(("mismatch", ""), _negated=True),
                fields=["counterparty"],
                name="instruction_versions_alleged",
            ),
        ),
    ]
