from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate


class DbConfig(AppConfig):
    name = "ccass.foundation.db"

    def ready(self) -> None:
        # These need the models, which are not loaded until now.
        from ccass.foundation.db import bulk, guards, lookups, wording  # noqa: PLC0415

        lookups.register()
        wording.keep_out_of_migrations()
        connection_created.connect(bulk.plan_for_pages)
        pre_migrate.connect(guards.lift_for_migration)
        post_migrate.connect(guards.restore_after_migration)
