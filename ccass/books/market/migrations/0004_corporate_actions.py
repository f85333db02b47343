from django.db import migrations, models

import ccass.foundation.db.fields


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0003_revision_and_proof"),
    ]

    operations = [
        migrations.CreateModel(
            name="KeyDate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False)),
                ("kind", models.CharField(max_length=20)),
                ("date", models.DateField()),
                ("stock", ccass.foundation.db.fields.CodeField(max_length=5)),
            ],
        ),
        migrations.CreateModel(
            name="Split",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False)),
                ("stock", ccass.foundation.db.fields.CodeField(max_length=5)),
                ("new_stock", ccass.foundation.db.fields.CodeField(max_length=5)),
                ("date", models.DateField()),
                ("at", models.DateTimeField()),
                ("gives", models.PositiveIntegerField()),
                ("per", models.PositiveIntegerField()),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
