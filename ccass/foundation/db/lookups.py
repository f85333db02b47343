from typing import Any

from django.db import models

from ccass.foundation.db.compiled import Placeholder, keys_literal


class Among(models.Lookup):
    """`field__among=keys` works like `__in`, but sends any number of keys as one parameter."""

    lookup_name = "among"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, params = self.process_lhs(compiler, connection)
        keys, vendor = self.rhs, connection.vendor
        among = "= ANY(%s)" if vendor == "postgresql" else "IN (SELECT value FROM json_each(%s))"
        sent = keys if isinstance(keys, Placeholder) else keys_literal(keys, vendor)
        return f"{column} {among}", (*params, sent)


def register() -> None:
    models.Field.register_lookup(Among)
    models.ForeignObject.register_lookup(Among)
