"""Find an announcement as it stood at any event of the feed."""

from collections import defaultdict
from collections.abc import Collection

from ccass.features.nominee.models import AnnouncementVersion
from ccass.foundation.journal.models import ALL_FIRMS, Occurrence, Subject


class Versions:
    """Pairs each version of some announcements with the event that told every firm of it."""

    def __init__(self, numbers: Collection[str]) -> None:
        self._newest_first: dict[str, list[tuple[int, AnnouncementVersion]]] = defaultdict(list)
        if not numbers:
            return
        public = Occurrence.objects.filter(
            participant=ALL_FIRMS, subject=Subject.ANNOUNCEMENT, number__among=numbers
        )
        told = defaultdict(list)
        for number, pk in public.order_by("pk").values_list("number", "pk"):
            told[number].append(pk)
        for each in AnnouncementVersion.objects.filter(announcement__among=numbers).order_by("-pk"):
            ids = told[each.announcement_id]
            self._newest_first[each.announcement_id].append((ids.pop() if ids else 0, each))

    def at(self, number: str, event: int) -> AnnouncementVersion | None:
        """Return None if there was no such announcement at the event with that id."""
        return next((each for told, each in self._newest_first[number] if told <= event), None)
