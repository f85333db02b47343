from django.db import migrations, models

import ccass.foundation.db.fields


class Migration(migrations.Migration):
    dependencies = [
        ("instructions", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="instruction",
            name="dvp_on_hold",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="instructionversion",
            name="dvp_on_hold",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="instruction",
            name="alleged_terms",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="instruction",
            name="alleged_to",
            field=ccass.foundation.db.fields.CodeField(blank=True, default="", max_length=6),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(fields=["participant", "number"], name="instructions_in_order"),
        ),
        migrations.RemoveIndex(model_name="instructionversion", name="instruction_versions_own"),
        migrations.AddIndex(
            model_name="instructionversion",
            index=models.Index(
                fields=["participant", "market", "id"], name="instruction_versions_own"
            ),
        ),
    ]
