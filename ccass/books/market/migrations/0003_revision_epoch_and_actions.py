import uuid

from django.db import migrations, models

import ccass.foundation.db.fields


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0002_alerts_and_rule_books"),
    ]

    operations = [
        migrations.CreateModel(
            name="Proof",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False)),
                ("at", models.DateTimeField(null=True)),
                ("last_ids", models.JSONField()),
                ("checksums", models.JSONField()),
            ],
        ),
        migrations.AddField(
            model_name="clock",
            name="revision",
            field=models.UUIDField(default=uuid.uuid4),
        ),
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
        migrations.AlterField(
            model_name="counter",
            name="prefix",
            field=ccass.foundation.db.fields.CodeField(
                max_length=2, primary_key=True, serialize=False
            ),
        ),
        migrations.AddField(
            model_name="clock",
            name="epoch",
            field=models.UUIDField(default=uuid.uuid4),
        ),
        migrations.AddField(
            model_name="clock",
            name="held_until",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="clock",
            name="stop_at",
            field=models.DateTimeField(null=True),
        ),
    ]
