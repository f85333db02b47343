from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("instructions", "0003_feed_news")]

    operations = [
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(fields=["participant", "number"], name="instructions_in_order"),
        ),
        migrations.RemoveIndex(model_name="instructionversion", name="instruction_versions_own"),
        migrations.AddIndex(
            model_name="instructionversion",
            index=models.Index(fields=["participant", "market"], name="instruction_versions_own"),
        ),
    ]
