"""Hong Kong's market writes dates and numbers the same way in either language."""

from ccass.site.formats.en.formats import DATE_FORMAT, DATETIME_FORMAT, TIME_FORMAT

__all__ = ["DATETIME_FORMAT", "DATE_FORMAT", "TIME_FORMAT"]

NUMBER_GROUPING = 3
THOUSAND_SEPARATOR = ","
