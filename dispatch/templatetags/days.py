"""Times for pages that are read on any day. They are in the active time zone."""

from datetime import date, datetime

from django import template
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from airports import clock

register = template.Library()


@register.filter
def day_unless_today(moment: datetime | None) -> str:
    """Return the words that follow a time of day: "tomorrow", "on Wed 3 Jun", or none for today."""
    if not moment:
        return ""
    day = timezone.localdate(moment)
    near = {-1: _("yesterday"), 0: "", 1: _("tomorrow")}
    days_ahead = (day - timezone.localdate(clock.now())).days
    return near.get(days_ahead, _("on %s") % date_format(day, "D j M"))


@register.filter
def time_and_day(moment: datetime | None) -> str:
    """Return "20:40" for today, and otherwise such as "20:40 tomorrow"."""
    if not moment:
        return ""
    return f"{timezone.localtime(moment):%H:%M} {day_unless_today(moment)}".rstrip()


@register.filter
def time_seen_from(moment: datetime, day: date) -> str:
    """Return "20:40" for a time on `day`, and otherwise such as "20:40 on Wed 3 Jun"."""
    local = timezone.localtime(moment)
    other_day = "" if local.date() == day else _("on %s") % date_format(local, "D j M")
    return f"{local:%H:%M} {other_day}".rstrip()
