"""Walk the URL configuration, so that a new screen or route is covered without being listed.

A URL with a new parameter fails here until `every_address` says how to fill it.
"""

import re

import pytest
from django.db import connection, reset_queries
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve, reverse

from ccass.books.market.models import Counter
from ccass.books.reports.models import Edition
from ccass.core.actors import PARTICIPANT_RIGHTS
from ccass.foundation.terminal.actions import RowsRoute
from ccass.foundation.terminal.screens import ListScreen, Screen
from ccass.operating.operations import registers
from ccass.practice.demo.cast import DEFAULTER
from ccass.practice.scenarios.steps import STEPS
from ccass.site.functions import MENU
from tests.support.addresses import business, clients, plain_addresses, readable
from tests.support.helpers import BROKER, THIRD, advance, client_of, save

OPEN = {"/login/", "/language/", "/api/v1/schema/", "/api/v1/docs/"}
METHODS = ("get", "post", "put", "patch", "delete")


@pytest.mark.once
def test_a_stranger_gets_nothing(addresses):
    assert len(addresses) > 90
    for stranger in (Client(), Client(headers={"Authorization": "Bearer guess"})):
        for url in {address.url for address in addresses} - OPEN:
            for method in METHODS:
                response = getattr(stranger, method)(url)
                if url.startswith("/api/"):
                    assert response.status_code == 401, (method, url)
                else:
                    assert response.status_code == 302, (method, url)
                    assert response.url.startswith(("/login/", "/admin/login/")), (method, url)


def test_anothers_object_is_a_404_where_its_owner_gets_200(addresses):
    owner, other = client_of(BROKER, PARTICIPANT_RIGHTS), client_of(THIRD, PARTICIPANT_RIGHTS)
    owned = [address.url for address in addresses if address.is_owned]
    assert len(owned) >= 10
    for url in owned:
        assert owner.get(url).status_code == 200, url
        assert other.get(url).status_code == 404, url
        for method in ("patch", "delete"):
            response = getattr(other, method)(url, {}, content_type="application/json")
            assert response.status_code in {404, 405}, (method, url)


def any_number():
    """A pattern for every kind of number that the market has given, up to PA0000000 and beyond."""
    prefixes = "|".join(Counter.objects.values_list("prefix", flat=True))
    return rf"(?<![A-Z\d])(?:{prefixes})[A-Z\d]\d{{7}}(?!\d)"


def check_bystanders(addresses, firm, bank, secret):
    firm, bank = client_of(firm, PARTICIPANT_RIGHTS), client_of(bank)
    for address in readable(addresses):
        # A corporate action is announced to everyone, with its number.
        is_public = address.url in OPEN or re.search("/(dividends|announcements)/", address.url)
        if not (address.is_owned or address.is_operators or address.is_recipients or is_public):
            response = (bank if address.is_banks else firm).get(
                address.url, {"q": "1"} if "search" in address.url else {}, follow=True
            )
            assert response.status_code == 200, address.url
            text = strip_tokens(response)
            if address.url.endswith("/events/"):
                text = re.sub(r"E\d{8}", "", text)
            assert not re.findall(secret, text), address.url


def test_no_list_shows_a_bystander_anything_of_others(addresses):
    check_bystanders(addresses, THIRD, "K00002", rf"{any_number()}|PRIVATE|9,?99\d\b")


@pytest.mark.once
def test_no_list_shows_a_newcomer_a_number_of_any_kind(demo_market):
    STEPS["declare_default"]({"participant": DEFAULTER, "reason": "Unpaid"})
    assert set(Counter.objects.values_list("prefix", flat=True)) >= set("ACDEFGHIJKLMNPQRSTUVWXY")
    assert re.findall(any_number(), "<td>PA0000000</td> Y00000001") == ["PA0000000", "Y00000001"]
    firm = {"id": THIRD, "name": "Newcomer", "tsf": True, "connect": True}
    save(registers.PARTICIPANTS, firm, {"id": "K00002", "name": "New Bank"})
    check_bystanders(plain_addresses(), THIRD, "K00002", any_number())


def strip_tokens(response):
    return re.sub(
        r'name="(csrfmiddlewaretoken|serial)" value="\w+"|"recorded_at":"[^"]+"', "", response.text
    )


def test_the_operators_pages_are_the_operators_alone(addresses, operator):
    participant = client_of(BROKER, PARTICIPANT_RIGHTS)
    for address in (each for each in addresses if each.is_operators):
        assert participant.get(address.url).status_code in {403, 405}, address.url
        assert participant.post(address.url).status_code in {403, 405}, address.url
    for address in (each for each in readable(addresses) if each.is_operators):
        assert operator.get(address.url, follow=True).status_code == 200, address.url


@pytest.mark.once
def test_a_user_without_rights_reads_only_what_is_public(addresses):
    nobody = client_of(BROKER, rights="")
    lists = (
        "securities",
        "participants",
        "holidays",
        "broadcasts",
        "parallel-trading",
        "dividends",
        "announcements",
        "announcements/E00000002",
        "tsf/rates",
        "timetable",
        "tariff",
        "clock",
        "events",
        "search",
    )
    assert {a.url for a in readable(addresses) if nobody.get(a.url).status_code != 403} == {
        *OPEN,
        *(f"{prefix}/{name}/" for prefix in ("", "/api/v1") for name in lists),
        *(
            "/",
            "/password/",
            "/otp/",
            "/tokens/",
            "/tokens/new/",
            "/tokens/revoke/",
            "/api/v1/tokens/",
        ),
        *("/suggest/stocks/", "/suggest/participants/", "/go/", "/api/v1/today/"),
        *("/presets/", "/presets/delete/", "/api/v1/presets/"),
        "/api/v1/announcements/E00000002/history/",
    }


@pytest.mark.once
def test_viewing_writes_nothing_and_its_queries_do_not_grow_with_the_rows(addresses, operator):
    client_for = clients(operator)

    def count(address):
        edition = Edition.objects.filter(report="CSESI02").latest("pk").pk
        url = re.sub(rf"(?<={BROKER}/)\d+", str(edition), address.url)
        reset_queries()  # The log has a limit, past which it would count none.
        with CaptureQueriesContext(connection) as queries:
            client_for(address).get(url)
        assert all(query["sql"].startswith(("SELECT", "DECLARE")) for query in queries), url
        return len(queries)

    before = {address.url: count(address) for address in readable(addresses)}
    business(6)
    client_of(THIRD)
    save(registers.HOLDINGS, {"participant": BROKER, "stock": "2", "quantity": 200})
    advance("12:00")
    assert {address.url: count(address) for address in readable(addresses)} == before


@pytest.mark.once
def test_every_screen_is_in_the_menu_or_reached_from_one(addresses):
    in_menu = {reverse(name) for heading in MENU for name in heading.functions.values()}
    plain = {
        address.url
        for address in addresses
        if issubclass(address.view_class, Screen) and not resolve(address.url).kwargs
    }
    lists = [a.view_class for a in addresses if issubclass(a.view_class, ListScreen)]
    buttons = {reverse(name) for each in lists for name in (each.actions | each.tools).values()}
    assert plain - in_menu - buttons == {
        *("/", "/clock/", "/search/", "/suggest/stocks/", "/suggest/participants/", "/tokens/new/"),
        "/operator/runs/retry/",
        *("/go/", "/funding/items/", "/desk/books/reconcile/"),
    }


def test_no_action_on_rows_reaches_anothers(addresses):
    firm, bank = client_of(THIRD, PARTICIPANT_RIGHTS), client_of("K00002")
    numbers = [f"{prefix}0000000{n}" for prefix in "SIATDRPMLQG" for n in range(1, 9)]
    numbers += ["PRIVATE1", "OR00000001", "BR00000001", "CH00000001"]
    options = {
        "/api/v1/buy-ins/apply/": {"ground": "Any"},
        "/api/v1/breaks/note/": {"note": "Any"},
        "/api/v1/breaks/close/": {"note": "Any"},
        "/api/v1/chases/answer/": {"status": "stands"},
    }
    routes = [a for a in addresses if issubclass(a.view_class, RowsRoute) and not a.is_operators]
    routes = [each for each in routes if not each.is_recipients]
    assert len(routes) >= 17
    for route in routes:
        body = {"numbers": numbers} | options.get(route.url, {})
        told = (
            (bank if route.is_banks else firm)
            .post(route.url, body, content_type="application/json")
            .json()
        )
        assert {each["errors"][0]["code"] for each in told["results"]} == {"not_found"}, route.url


@pytest.mark.once
def test_every_change_needs_a_right(addresses):
    nobody = client_of(BROKER, rights="")
    own = (
        "/language/",
        "/presets/",
        "/api/v1/presets/",
        "/login/",
        "/logout/",
        "/password/",
        "/otp/",
        "/tokens/",
        "/api/v1/tokens/",
    )
    for address in (each for each in addresses if not each.url.startswith(own)):
        for method in ("post", "patch", "delete"):
            response = getattr(nobody, method)(address.url, {}, content_type="application/json")
            assert response.status_code in {403, 405}, (method, address.url)
