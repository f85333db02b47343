import uuid

from django.db import migrations, models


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
    ]
