from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "ccass.site"

    def ready(self) -> None:
        """Shared tasks are sent through whichever Celery app is loaded, so load ours."""
        import_module("ccass.site.celery")
