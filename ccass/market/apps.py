from django.apps import AppConfig
from django.db.models.signals import post_migrate


class MarketConfig(AppConfig):
    name = "ccass.market"

    def ready(self) -> None:
        from ccass.market.services import fixtures  # noqa: PLC0415 - it needs the app registry

        post_migrate.connect(fixtures.create_standing_rows, sender=self)
