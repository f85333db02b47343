"""The API against its own schema, by Schemathesis. CCASS_TEST_EXAMPLES makes it try harder."""

import os
import re
from collections import defaultdict

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from django.test import Client
from hypothesis import Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from ccass.foundation.db.setup import rolled_back
from tests.support.addresses import clients

pytestmark = pytest.mark.once
EXAMPLES = int(os.environ.get("CCASS_TEST_EXAMPLES", "3"))
CHECKS = (
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
)


@pytest.fixture
def operations(addresses, operator):
    """Each with the headers of one who may use it, and parameters that name something real."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", WSGIHandler())
    known = {re.sub(r"<\w+:(\w+)>", r"{\1}", each.route): each for each in addresses}
    client_for, found = clients(operator), []
    for operation in (each.ok() for each in schema.get_all_operations()):
        address = known[operation.path]
        real = re.fullmatch(re.sub(r"{(\w+)}", r"(?P<\1>[^/]+)", operation.path), address.url)
        headers = {"Authorization": client_for(address).defaults["HTTP_AUTHORIZATION"]}
        found.append((operation, headers, real.groupdict()))
    assert len(found) > 200
    yield found
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def check(case, headers):
    with rolled_back():
        return case.call_and_validate(headers=headers, checks=CHECKS)


def test_real_rows_and_the_examples_get_answers_that_fit_the_schema(operations):
    for operation, headers, real in operations:
        if operation.method == "get":
            query = {"q": "1"} if "search" in operation.path else {}
            answer = check(operation.Case(path_parameters=real, query=query), headers)
            assert answer.status_code == 200, operation.label
        for strategy in operation.get_strategies_from_examples():
            fuzz(strategy, headers, real, 1)


@pytest.mark.slow
def test_no_generated_request_gets_a_server_error_or_breaks_the_schema(operations):
    for operation, headers, real in operations:
        modes = GenerationMode if operation.body else [GenerationMode.POSITIVE]
        for mode in modes:
            fuzz(operation.as_strategy(generation_mode=mode), headers, real, EXAMPLES)


def fuzz(strategy, headers, real, count):
    @settings(max_examples=count, phases=[Phase.generate])
    @given(strategy)
    def attempt(case):
        check(case, headers)
        if real:
            case.path_parameters = real
            check(case, headers)

    attempt()


def test_a_generated_client_sends_a_file_as_bytes_and_has_room_for_a_quantity(market):
    schemas = Client().get("/api/v1/schema/?format=json").json()["components"]["schemas"]
    formats = defaultdict(set)
    for schema in schemas.values():
        for name, field in schema.get("properties", {}).items():
            formats[name, field.get("type")].add(field.get("format"))
    files = {name for (name, _type), found in formats.items() if "binary" in found}
    assert files == {"file", "trades", "holdings", "instructions", "prices", "securities"}
    assert "uri" not in formats["file", "string"]
    for name in ("quantity", "open_quantity", "balance", "free", "shares", "cursor"):
        assert formats[name, "integer"] == {"int64"}, name
