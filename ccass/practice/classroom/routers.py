"""The classes are in a database of their own. No market has their tables, nor they a market's."""

from django.db.models import Model

#: The alias of that database.
CLASSES = "classes"
APP = "classroom"


class ClassesApart:
    def db_for_read(self, model: type[Model], **_hints: object) -> str | None:
        return CLASSES if model._meta.app_label == APP else None

    db_for_write = db_for_read

    def allow_migrate(self, db: str, app_label: str, **_hints: object) -> bool:
        return (db == CLASSES) == (app_label == APP)
