from django.conf import settings
from django.contrib.messages.storage.cookie import CookieStorage


class MarketCookieStorage(CookieStorage):
    """Messages wait in a cookie, so that showing one writes nothing to the database."""

    cookie_name = settings.MESSAGE_COOKIE_NAME
