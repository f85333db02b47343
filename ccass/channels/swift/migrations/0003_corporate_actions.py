import django.db.models.deletion
from django.db import migrations, models

import ccass.foundation.db.fields


class Migration(migrations.Migration):
    dependencies = [
        ("participants", "0002_ending_access"),
        ("swift", "0002_first_wording"),
    ]

    operations = [
        migrations.AddField(
            model_name="inbound",
            name="announcement",
            field=ccass.foundation.db.fields.CodeField(
                blank=True, db_default="", default="", max_length=9
            ),
        ),
        migrations.CreateModel(
            name="CorporateService",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False)),
                ("bic", ccass.foundation.db.fields.CodeField(max_length=11)),
                ("after", models.BigIntegerField()),
                ("until", models.BigIntegerField(null=True)),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
            ],
        ),
    ]
