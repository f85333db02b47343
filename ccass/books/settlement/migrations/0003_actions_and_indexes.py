import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0003_revision_epoch_and_actions"),
        ("settlement", "0002_origins"),
        ("market", "0003_revision_epoch_and_actions"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="position",
            index=models.Index(
                condition=models.Q(("closed_at", None)),
                fields=["deliverer"],
                name="open_deliveries",
            ),
        ),
        migrations.AddIndex(
            model_name="position",
            index=models.Index(
                condition=models.Q(("closed_at", None)), fields=["receiver"], name="open_receipts"
            ),
        ),
        migrations.CreateModel(
            name="KeptShares",
            fields=[
                (
                    "stock",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="market.security",
                    ),
                ),
                ("quantity", models.PositiveBigIntegerField()),
            ],
        ),
        migrations.RemoveIndex(
            model_name="position",
            name="positions_by_trade_date",
        ),
        migrations.AddIndex(
            model_name="position",
            index=models.Index(
                condition=models.Q(
                    ("trade_date__isnull", False), ("kind", "claim"), _connector="OR"
                ),
                fields=["-trade_date", "stock"],
                name="positions_without_si",
            ),
        ),
    ]
