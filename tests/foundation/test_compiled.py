import datetime as dt
from decimal import Decimal

import pytest
from django.db.models import F, Sum

from ccass.books.accounts.models import Balance, Movement
from ccass.books.market.models import Price, Security
from ccass.core import parse
from ccass.foundation.db.compiled import any_where, compiled, rows_where
from ccass.foundation.db.history import added_since
from tests.support.helpers import BROKER, advance, transfer

pytestmark = pytest.mark.usefixtures("market")
DAY, MOMENT = dt.date(2026, 2, 27), parse.moment("2026-03-02 08:00")
QUERIES = {
    "tuples": (lambda day: Price.objects.filter(date=day).values_list("price", "date"), DAY),
    "flat": (lambda at: Movement.objects.filter(at=at).values_list("at", flat=True), MOMENT),
    "dicts": (lambda c: Price.objects.filter(stock=c).values("price", on=F("date")), "00001"),
    "grouped": (
        lambda n: Balance.objects.filter(account=n).values_list("stock").annotate(Sum("quantity")),
        1,
    ),
    "keys": (lambda c: Security.objects.filter(pk__among=c).values_list("name"), ["00002", '"x\\']),
}


@pytest.mark.parametrize("name", QUERIES)
def test_a_compiled_query_gives_what_the_queryset_does(name):
    build, value = QUERIES[name]
    assert compiled(build)(value) == list(build(value)) != []


def test_instances_come_with_their_relations_and_annotations(django_assert_num_queries):
    @compiled
    def counter(code):
        return Security.objects.filter(pk=code).select_related("domain_code").annotate(n=F("lot"))

    with django_assert_num_queries(1):
        (found,) = counter("80001")
        assert (found.name, found.domain_code.name, found.n) == ("ALPHA-R", "ALPHA", found.lot)


def test_it_is_built_once_for_each_shape_and_keeps_no_row():
    built = []

    @compiled
    def names(code, *, column):
        built.append(column)
        return Security.objects.filter(pk=code).values_list(column, flat=True)

    assert names("00001", column="name") + names("00002", column="name") == ["ALPHA", "BETA"]
    Security.objects.update(name="GAMMA")
    assert names("00001", column="name") + names("00001", column="code") == ["GAMMA", "00001"]
    assert built == ["name", "code"]


@pytest.mark.parametrize("value", [Decimal(50), None, 0.5])
def test_a_value_that_sql_would_misread_is_refused(value):
    with pytest.raises(TypeError):
        compiled(lambda price: Price.objects.filter(price=price))(value)


def test_lookups_of_none_and_of_flags_are_told_apart():
    codes = [each.pk for each in rows_where(Security, last_trading_day=None, suspended=False)]
    assert codes == ["00001", "00002", "80001"]
    assert not any_where(Security, last_trading_day=None, suspended=True)
    assert not any_where(Security, last_trading_day=DAY, suspended=False)
    assert any_where(Balance, participant=BROKER, stock__among=["00001"])


def test_rows_added_since_a_moment_include_all_that_have_it():
    advance("10:00")
    for _ in range(2):
        transfer("ati", from_account=1, to_account=2)
    times = ("08:00", "10:00", "10:01")
    since = (added_since(Movement, parse.moment(f"2026-03-02 {each}")) for each in times)
    assert [Movement.objects.filter(each).count() for each in since] == [3, 2, 0]
