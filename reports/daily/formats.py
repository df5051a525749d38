"""How pages and e-mails write a figure."""

from django.utils.formats import number_format

from reports.daily import exports

BLANK = "–"


def percent(share: float | None) -> str:
    return BLANK if share is None else exports.percent(share)


def figure(value: float | None, decimals: int = 0) -> str:
    if value is None:
        return BLANK
    return number_format(f"{value:.{decimals}f}", decimals, force_grouping=True)
