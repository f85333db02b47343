"""A migration that is interrupted or fails leaves a market that the next start completes."""

import pytest

from tests.process.product import PASSWORD

#: Ctrl+C just after the last migration, before the clock's row is made.
INTERRUPTED = """
from django.core.management import call_command
from django.db.models.signals import pre_init
from ccass.db.setup import migrate_if_needed
from ccass.market.models import Clock

def interrupt(**_):
    raise KeyboardInterrupt

pre_init.connect(interrupt, Clock)
try:
    {migrate}
except KeyboardInterrupt:
    from django.db import connection
    print(len(connection.introspection.table_names()))
"""
OURS, DJANGOS = "migrate_if_needed()", "call_command('migrate', verbosity=0)"
CASES = [
    ("product", DJANGOS),
    pytest.param("product", OURS, marks=pytest.mark.slow),
    pytest.param("on_postgresql", DJANGOS, marks=pytest.mark.slow),
    pytest.param("on_postgresql", OURS, marks=pytest.mark.slow),
]


@pytest.mark.parametrize(("database", "migrate"), CASES)
def test_the_next_start_completes_an_interrupted_migration(request, database, migrate):
    product = request.getfixturevalue(database)
    tables_left = int(product.python(INTERRUPTED.format(migrate=migrate)))
    assert (tables_left == 0) == (migrate == OURS)
    product.run("init", "--password", PASSWORD, "--date", "2026-03-02")
    assert "ok   The ledgers' guards are in place" in product.run("audit").stdout


#: Prints each table's columns, indexes, checks and guards, and the migrations that are recorded.
SCHEMA = """
from django.core.management import call_command
from django.db import connection
from ccass.foundation.db import guards, versions
from ccass.foundation.db.setup import migrate_if_needed

{migrate}
cursor, look = connection.cursor(), connection.introspection
# Django's own migration gives this table, which we never use, a wider key than its model has.
for table in sorted({{*look.table_names()}} - {{"auth_group_permissions"}}):
    columns = look.get_table_description(cursor, table)
    print(table, sorted((c.name, c.type_code, c.null_ok, c.default, c.collation) for c in columns))
    found = look.get_constraints(cursor, table).values()
    kept = ("columns", "unique", "check", "foreign_key")
    print(sorted(str([each[key] for key in kept]) for each in found))
print(guards.missing(), sorted(versions.applied()))
"""


@pytest.mark.parametrize(
    "database", ["product", pytest.param("on_postgresql", marks=pytest.mark.slow)]
)
def test_a_new_database_is_what_the_migrations_would_make(request, database):
    product = request.getfixturevalue(database)
    created = product.python(SCHEMA.format(migrate=OURS))
    if url := product.environment.get("DATABASE_URL"):
        product.environment["DATABASE_URL"] = url.removesuffix("postgres") + "template1"
    product.environment["CCASS_HOME"] += "2"
    assert "market_clock" in created
    assert created.splitlines() == product.python(SCHEMA.format(migrate=DJANGOS)).splitlines()
