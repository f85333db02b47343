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
            name="Dividend",
            fields=[
                (
                    "number",
                    ccass.db.fields.CodeField(max_length=9, primary_key=True, serialize=False),
                ),
                ("record_date", models.DateField(verbose_name="record date")),
                ("payment_date", models.DateField(verbose_name="payment date")),
                ("rate", ccass.db.fields.ScaledField(places=8)),
                (
                    "currency",
                    models.CharField(
                        choices=[("HKD", "HKD"), ("CNY", "CNY"), ("USD", "USD")],
                        max_length=3,
                        verbose_name="currency",
                    ),
                ),
                ("cancelled", models.BooleanField()),
                ("recorded_at", models.DateTimeField(null=True)),
                ("paid_at", models.DateTimeField(null=True, verbose_name="paid at")),
                (
                    "stock",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.security",
                        verbose_name="stock",
                    ),
                ),
            ],
            options={
                "verbose_name": "dividend",
                "verbose_name_plural": "dividends",
            },
        ),
        migrations.CreateModel(
            name="Entitlement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "ground",
                    models.CharField(
                        choices=[
                            ("holding", "Holding"),
                            ("claim", "Claim on a position"),
                            ("loan", "Claim on a loan"),
                        ],
                        max_length=10,
                    ),
                ),
                ("payer", ccass.db.fields.CodeField(max_length=6)),
                ("payee", ccass.db.fields.CodeField(max_length=6)),
                ("account", models.PositiveIntegerField(null=True)),
                ("subject", ccass.db.fields.CodeField(blank=True, max_length=9)),
                ("quantity", models.PositiveBigIntegerField()),
                ("amount", ccass.db.fields.ScaledField(places=2)),
                (
                    "dividend",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="dividends.dividend",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="dividend",
            constraint=models.UniqueConstraint(
                fields=("stock", "record_date"), name="dividend_once"
            ),
        ),
        migrations.AddIndex(
            model_name="entitlement",
            index=models.Index(fields=["payer"], name="entitlements_out"),
        ),
        migrations.AddIndex(
            model_name="entitlement",
            index=models.Index(fields=["payee"], name="entitlements_in"),
        ),
    ]
