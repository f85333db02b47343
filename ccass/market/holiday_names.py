"""The Chinese names of the built-in holidays, which are stored under their English ones."""

from functools import cache

import holidays

#: Each exchange's calendar, and the library's names for its English and its Traditional Chinese.
LANGUAGES = {"XHKG": ("en_HK", "zh_HK"), "XSHG": ("en_US", "zh_TW")}


@cache
def chinese_names(year: int) -> dict[str, str]:
    """By English name."""
    names: dict[str, str] = {}
    for exchange, languages in LANGUAGES.items():
        categories = holidays.financial_holidays(exchange).supported_categories
        english, chinese = (
            holidays.financial_holidays(exchange, years=year, categories=categories, language=each)
            for each in languages
        )
        names = {name: chinese[day] for day, name in english.items()} | names
    return names
