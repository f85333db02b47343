import datetime as dt
from zoneinfo import ZoneInfo

from django.apps.registry import Apps
from django.db import migrations, models

_DAY = dt.timedelta(days=1)
_SATURDAY = 5
_DATES = ("effective_record_date", "effective_payment_date", "payment_date_at_record")


def fill_dates(apps: Apps, schema_editor: object) -> None:
    """The day on which each was fixed or paid; or else the first on which the calendar allows it."""
    holidays = apps.get_model("market", "Holiday").objects.filter(market="HKMK")
    kinds = dict(holidays.values_list("date", "kind"))

    def day_of(done_at: dt.datetime | None, day: dt.date, closed: set[str]) -> dt.date:
        if done_at:
            return done_at.astimezone(ZoneInfo("Asia/Hong_Kong")).date()
        while day.weekday() >= _SATURDAY or kinds.get(day) in closed:
            day += _DAY
        return day

    for each in apps.get_model("dividends", "Dividend").objects.all():
        each.effective_record_date = day_of(each.recorded_at, each.record_date, {"holiday"})
        each.effective_payment_date = each.payment_date_at_record = day_of(
            each.paid_at,
            max(each.payment_date, each.effective_record_date + _DAY),
            {"holiday", "half_day", "severe_weather"},
        )
        if each.recorded_at:
            # That is what the report of its record date gave.
            each.payment_date_at_record = each.payment_date
        each.save(update_fields=_DATES)


class Migration(migrations.Migration):
    dependencies = [("dividends", "0001_initial"), ("market", "0001_initial")]

    operations = [
        *(
            migrations.AddField(
                model_name="dividend",
                name=name,
                field=models.DateField(default=dt.date(2000, 1, 1)),
                preserve_default=False,
            )
            for name in _DATES
        ),
        migrations.RunPython(fill_dates, migrations.RunPython.noop),
    ]
