from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("money", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="paymentinstruction",
            name="bears_fee",
            field=models.BooleanField(default=False),
        ),
        migrations.RemoveIndex(
            model_name="paymentinstruction",
            name="payments_by_status",
        ),
        migrations.AddIndex(
            model_name="paymentinstruction",
            index=models.Index(fields=["status", "purpose"], name="payments_by_status_and_purpose"),
        ),
    ]
