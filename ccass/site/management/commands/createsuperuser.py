from typing import Any

from django.core.management import CommandError

from ccass.site.management.base import MarketCommand


class Command(MarketCommand):
    help = "Not used here: `ccass init` makes the first administrator."

    def handle(self, **_: Any) -> None:
        raise CommandError("`ccass init` makes the first administrator, who can add others.")
