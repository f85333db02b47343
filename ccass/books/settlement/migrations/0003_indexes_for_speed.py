from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0003_revision_and_proof"),
        ("settlement", "0002_origins"),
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
    ]
