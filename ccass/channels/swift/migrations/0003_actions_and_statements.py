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
        migrations.CreateModel(
            name="Subscription",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False)),
                ("at", models.DateTimeField()),
                ("bic", ccass.foundation.db.fields.CodeField(blank=True, max_length=11)),
                ("after", models.BigIntegerField()),
                ("holdings", models.BooleanField()),
                ("transactions", models.BooleanField()),
                ("pending", models.BooleanField()),
                ("allegements", models.BooleanField()),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StatementPage",
            fields=[
                (
                    "number",
                    ccass.foundation.db.fields.CodeField(
                        max_length=10, primary_key=True, serialize=False
                    ),
                ),
                ("at", models.DateTimeField()),
                ("bic", ccass.foundation.db.fields.CodeField(max_length=11)),
                ("type", ccass.foundation.db.fields.CodeField(max_length=3)),
                ("serial", models.PositiveIntegerField()),
                ("account", models.PositiveIntegerField()),
                ("page", models.PositiveIntegerField()),
                ("pages", models.PositiveIntegerField()),
                ("last_movement", models.BigIntegerField()),
                ("fields", models.TextField()),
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
            ],
            options={
                "indexes": [models.Index(fields=["participant", "at"], name="statement_pages")],
            },
        ),
    ]
