import django.db.models.deletion
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.models import Max, OuterRef, Subquery

import ccass.foundation.db.fields


def carry_dividends_over(apps: Apps, schema_editor: object) -> None:
    """Give each dividend its status and a first version, and each entitlement its currency."""
    names = ("Announcement", "AnnouncementVersion", "Entitlement")
    announcement, version, entitlement = (apps.get_model("dividends", name) for name in names)
    dividends = announcement.objects.order_by("pk")
    if not dividends.exists():
        return
    dividends.exclude(recorded_at=None).update(status="fixed")
    dividends.exclude(paid_at=None).update(status="completed")
    dividends.filter(cancelled=True).update(status="cancelled")
    currency = dividends.filter(pk=OuterRef("dividend")).values("currency")
    entitlement.objects.update(currency=Subquery(currency))
    last = entitlement.objects.aggregate(last=Max("pk"))["last"] or 0
    now = apps.get_model("market", "Clock").objects.get().market_time
    shared = {field.attname for field in version._meta.fields} & set(vars(dividends[0]))
    version.objects.bulk_create(
        version(
            **{name: getattr(each, name) for name in shared},
            announcement=each,
            at=each.paid_at or each.recorded_at or now,
            step=each.status,
            last_entitlement=last,
        )
        for each in dividends
    )


class Migration(migrations.Migration):
    dependencies = [
        ("dividends", "0002_effective_dates"),
        ("market", "0003_revision_epoch_and_actions"),
    ]

    operations = [
        migrations.RenameModel("Dividend", "Announcement"),
        migrations.CreateModel(
            name="AnnouncementVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False)),
                (
                    "kind",
                    models.CharField(db_default="dividend", default="dividend", max_length=10),
                ),
                (
                    "reference",
                    models.CharField(blank=True, db_default="", default="", max_length=40),
                ),
                (
                    "status",
                    models.CharField(db_default="announced", default="announced", max_length=20),
                ),
                ("cancelled", models.BooleanField()),
                ("record_date", models.DateField()),
                ("payment_date", models.DateField()),
                ("book_close", models.DateField(null=True)),
                ("rights_date", models.DateField(null=True)),
                ("deadline", models.DateField(null=True)),
                ("last_registration_date", models.DateField(null=True)),
                ("effective_record_date", models.DateField()),
                ("effective_payment_date", models.DateField()),
                ("effective_rights_date", models.DateField(null=True)),
                ("effective_deadline", models.DateField(null=True)),
                ("ex_date", models.DateField(null=True)),
                ("rate", ccass.foundation.db.fields.ScaledField(null=True, places=8)),
                ("currency", models.CharField(max_length=3)),
                ("scrip_price", ccass.foundation.db.fields.ScaledField(null=True, places=8)),
                (
                    "other_currencies",
                    models.CharField(blank=True, db_default="", default="", max_length=60),
                ),
                ("gives", models.PositiveIntegerField(null=True)),
                ("per", models.PositiveIntegerField(null=True)),
                ("price", ccass.foundation.db.fields.ScaledField(null=True, places=5)),
                ("excess_percent", ccass.foundation.db.fields.ScaledField(null=True, places=6)),
                ("conditional", models.BooleanField(db_default=False, default=False)),
                ("resolutions", models.TextField(blank=True, db_default="", default="")),
                ("recorded_at", models.DateTimeField(null=True)),
                ("rights_credited_at", models.DateTimeField(null=True)),
                ("paid_at", models.DateTimeField(null=True)),
                ("credited_at", models.DateTimeField(null=True)),
                ("at", models.DateTimeField()),
                ("step", models.CharField(max_length=20)),
                ("last_entitlement", models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="CorporateInstruction",
            fields=[
                (
                    "number",
                    ccass.foundation.db.fields.CodeField(
                        max_length=9, primary_key=True, serialize=False
                    ),
                ),
                ("input_at", models.DateTimeField()),
                ("input_by", models.CharField(blank=True, max_length=50)),
                ("makers", models.TextField(blank=True)),
                ("value", ccass.foundation.db.fields.ScaledField(null=True, places=2)),
                ("authorised_by", models.CharField(blank=True, max_length=50)),
                ("participant", ccass.foundation.db.fields.CodeField(max_length=6)),
                ("kind", models.CharField(max_length=20)),
                ("status", models.CharField(max_length=20)),
                ("reference", models.CharField(blank=True, max_length=40)),
                ("account", models.PositiveIntegerField()),
                ("option", models.CharField(max_length=10)),
                ("quantity", models.PositiveBigIntegerField()),
                ("excess", models.BooleanField(default=False)),
                ("resolution", models.PositiveSmallIntegerField(null=True)),
                ("votes_for", models.PositiveBigIntegerField(null=True)),
                ("votes_against", models.PositiveBigIntegerField(null=True)),
                ("abstentions", models.PositiveBigIntegerField(null=True)),
                ("currency", models.CharField(blank=True, max_length=3)),
                ("amount", ccass.foundation.db.fields.ScaledField(null=True, places=2)),
            ],
        ),
        migrations.CreateModel(
            name="CorporateInstructionVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False)),
                ("input_at", models.DateTimeField()),
                ("input_by", models.CharField(blank=True, max_length=50)),
                ("makers", models.TextField(blank=True)),
                ("value", ccass.foundation.db.fields.ScaledField(null=True, places=2)),
                ("authorised_by", models.CharField(blank=True, max_length=50)),
                ("at", models.DateTimeField()),
                ("action", models.CharField(max_length=20)),
                ("by", models.CharField(max_length=50)),
                ("participant", ccass.foundation.db.fields.CodeField(max_length=6)),
                ("kind", models.CharField(max_length=20)),
                ("status", models.CharField(max_length=20)),
                ("reference", models.CharField(blank=True, max_length=40)),
                ("account", models.PositiveIntegerField()),
                ("option", models.CharField(max_length=10)),
                ("quantity", models.PositiveBigIntegerField()),
                ("excess", models.BooleanField(default=False)),
                ("resolution", models.PositiveSmallIntegerField(null=True)),
                ("votes_for", models.PositiveBigIntegerField(null=True)),
                ("votes_against", models.PositiveBigIntegerField(null=True)),
                ("abstentions", models.PositiveBigIntegerField(null=True)),
                ("currency", models.CharField(blank=True, max_length=3)),
                ("amount", ccass.foundation.db.fields.ScaledField(null=True, places=2)),
            ],
        ),
        migrations.CreateModel(
            name="Dividend",
            fields=[],
            options={
                "verbose_name": "dividend",
                "verbose_name_plural": "dividends",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("dividends.announcement",),
        ),
        migrations.RemoveConstraint(
            model_name="announcement",
            name="dividend_once",
        ),
        migrations.AddField(
            model_name="announcement",
            name="book_close",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="conditional",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="announcement",
            name="credited_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="deadline",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="effective_deadline",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="effective_rights_date",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="ex_date",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="excess_percent",
            field=ccass.foundation.db.fields.ScaledField(null=True, places=6),
        ),
        migrations.AddField(
            model_name="announcement",
            name="gives",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="kind",
            field=models.CharField(db_default="dividend", default="dividend", max_length=10),
        ),
        migrations.AddField(
            model_name="announcement",
            name="last_registration_date",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="new_stock",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="market.security",
            ),
        ),
        migrations.AddField(
            model_name="announcement",
            name="other_currencies",
            field=models.CharField(blank=True, db_default="", default="", max_length=60),
        ),
        migrations.AddField(
            model_name="announcement",
            name="per",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="price",
            field=ccass.foundation.db.fields.ScaledField(null=True, places=5),
        ),
        migrations.AddField(
            model_name="announcement",
            name="reference",
            field=models.CharField(blank=True, db_default="", default="", max_length=40),
        ),
        migrations.AddField(
            model_name="announcement",
            name="registered",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="resolutions",
            field=models.TextField(blank=True, db_default="", default=""),
        ),
        migrations.AddField(
            model_name="announcement",
            name="rights_credited_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="rights_date",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="announcement",
            name="rights_stock",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="market.security",
            ),
        ),
        migrations.AddField(
            model_name="announcement",
            name="scrip_price",
            field=ccass.foundation.db.fields.ScaledField(null=True, places=8),
        ),
        migrations.AddField(
            model_name="announcement",
            name="status",
            field=models.CharField(db_default="announced", default="announced", max_length=20),
        ),
        migrations.AddField(
            model_name="announcement",
            name="unclaimed",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="entitlement",
            name="currency",
            field=models.CharField(blank=True, db_default="", default="", max_length=3),
        ),
        migrations.AddField(
            model_name="entitlement",
            name="shares",
            field=models.PositiveBigIntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="entitlement",
            name="stage",
            field=models.CharField(db_default="payment", default="payment", max_length=10),
        ),
        migrations.AddField(
            model_name="entitlement",
            name="stock",
            field=ccass.foundation.db.fields.CodeField(
                blank=True, db_default="", default="", max_length=5
            ),
        ),
        migrations.AlterField(
            model_name="announcement",
            name="rate",
            field=ccass.foundation.db.fields.ScaledField(null=True, places=8),
        ),
        migrations.AddIndex(
            model_name="announcement",
            index=models.Index(fields=["status"], name="announcements_by_status"),
        ),
        migrations.AddConstraint(
            model_name="announcement",
            constraint=models.UniqueConstraint(
                fields=("stock", "kind", "record_date"), name="announced_once"
            ),
        ),
        migrations.AddField(
            model_name="announcementversion",
            name="announcement",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="dividends.announcement",
            ),
        ),
        migrations.AddField(
            model_name="announcementversion",
            name="new_stock",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="market.security",
            ),
        ),
        migrations.AddField(
            model_name="announcementversion",
            name="rights_stock",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="market.security",
            ),
        ),
        migrations.AddField(
            model_name="announcementversion",
            name="stock",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="market.security",
            ),
        ),
        migrations.AddField(
            model_name="corporateinstruction",
            name="announcement",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="dividends.announcement",
            ),
        ),
        migrations.AddField(
            model_name="corporateinstruction",
            name="stock",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="market.security",
            ),
        ),
        migrations.AddField(
            model_name="corporateinstructionversion",
            name="announcement",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="dividends.announcement",
            ),
        ),
        migrations.AddField(
            model_name="corporateinstructionversion",
            name="instruction",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="dividends.corporateinstruction",
            ),
        ),
        migrations.AddField(
            model_name="corporateinstructionversion",
            name="stock",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="market.security",
            ),
        ),
        migrations.AddIndex(
            model_name="announcementversion",
            index=models.Index(fields=["announcement", "id"], name="announcement_versions"),
        ),
        migrations.AddIndex(
            model_name="corporateinstruction",
            index=models.Index(fields=["participant", "status"], name="corporate_by_participant"),
        ),
        migrations.AddIndex(
            model_name="corporateinstruction",
            index=models.Index(fields=["status"], name="corporate_by_status"),
        ),
        migrations.AddIndex(
            model_name="corporateinstructionversion",
            index=models.Index(fields=["instruction", "id"], name="corporate_versions"),
        ),
        migrations.AddIndex(
            model_name="corporateinstructionversion",
            index=models.Index(fields=["participant"], name="corporate_versions_own"),
        ),
        migrations.RunPython(carry_dividends_over, migrations.RunPython.noop),
    ]
