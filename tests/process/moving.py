"""What `test_backup` does inside the product's own process, on either side of a move."""

import datetime as dt
import hashlib
import io
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.models import Max
from django_otp.plugins.otp_totp.models import TOTPDevice

from ccass.books.market.models import Run
from ccass.books.market.selectors import market_clock
from ccass.books.market.services.clock import clock_advance
from ccass.books.participants.models import User
from ccass.books.reports.selectors import copy_of, editions
from ccass.core.actors import SYSTEM
from ccass.foundation.db import archive
from ccass.foundation.db.versions import is_stored
from ccass.operating.operations import registers
from ccass.operating.operations.backups import market_backup
from ccass.operating.timetable.runner import run_due
from ccass.practice.demo.cast import FUND


def picture():
    """Each export, three firms' latest edition of each report, and `tables`."""
    seen = {kind: each.export(SYSTEM) for kind, each in registers.FILE_KINDS.items()}
    for user in User.objects.filter(username__in=["tsfmaker", "northbound", "bank"]):
        latest = editions(user.actor).values_list("report").annotate(Max("pk"))
        for report, pk in latest:
            seen[f"{report} {user.username}"] = copy_of(user.participant_id, str(pk)).csv()
    return seen | tables()


def tables():
    seen = {}
    for model in filter(is_stored, apps.get_models()):
        rows = model._base_manager.all()
        if model._meta.label == "journal.Entry":
            rows = rows.exclude(action="restore")
        if model._meta.label not in {"market.Clock", "otp_totp.TOTPDevice"}:
            lines = sorted(json.dumps(r, sort_keys=True, default=str) for r in rows.values_list())
            seen[model._meta.label] = hashlib.sha256("".join(lines).encode()).hexdigest()
    seen["devices"] = list(TOTPDevice.objects.values_list("user__username", "key"))
    seen["now"] = str(market_clock().read().now)
    return seen


def back_up_during_input(file):
    """Another connection commits a price once the backup has begun. Waiting would refuse it."""

    def input_a_price():
        try:
            record = registers.PRICES.layout.make(stock=FUND, date="2020-01-02", price="1.234")
            assert registers.PRICES.save(actor=SYSTEM, records=[record]).added
        finally:
            connection.close()

    def write_after_input(*arguments, write=archive.write):
        with ThreadPoolExecutor() as other:
            other.submit(input_a_price).result()
        return write(*arguments)

    with mock.patch.object(archive, "write", write_after_input):
        market_backup(actor=SYSTEM, path=Path(file))


def leave_as_an_older_release(file):
    TOTPDevice.objects.create(user=User.objects.get(username="operator"), name="phone")
    before = picture()
    call_command("migrate", "otp_totp", "0002", verbosity=0)
    back_up_during_input(file)
    return json.dumps(before)


def work_and_leave(file):
    """Return the market as it arrived, the number of runs since, and the market as it leaves."""
    arrived, runs = picture(), Run.objects.count()
    assert TOTPDevice.objects.get().last_used_at is None  # A column of the later migration.
    clock_advance(actor=SYSTEM, to=market_clock().read().now + dt.timedelta(hours=2))
    run_due()
    leaving = tables()
    back_up_during_input(file)
    return json.dumps([arrived, Run.objects.count() - runs, leaving])


def come_back(file):
    call_command("restore", file, "--replace", stdout=io.StringIO())  # A failed audit raises.
    return json.dumps(tables())
