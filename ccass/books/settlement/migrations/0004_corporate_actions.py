import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0004_corporate_actions"),
        ("settlement", "0003_indexes_for_speed"),
    ]

    operations = [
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
    ]
