"""The choices that a report uses, and their labels."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from dispatch.models import Job

# The groups of jobs that have no airline or code. Real ones are in capitals.
NONE, ERASED = "none", "erased"


class Fault(models.TextChoices):
    """What makes a job a breach."""

    NEVER_MET = "never_met", _("Never met")
    MISSED_FLIGHT = "missed_flight", _("Missed the flight")
    LATE_PREBOARD = "late_preboard", _("Too late to preboard")
    LONG_WAIT = "long_wait", _("Waited past the limit")
    UNVERIFIED = "unvouched", _("Unverified times")


class Cause(models.TextChoices):
    TOO_FEW_ESCORTS = "too_few_escorts", _("Too few escorts")
    SHORT_NOTICE = "short_notice", _("Short notice")
    LATE_ACCEPTANCE = "late_acceptance", _("Late acceptance")
    FLIGHT_CHANGE = "flight_change", _("Flight change")
    SLOW_PICKUP = "slow_pickup", _("Slow pickup")
    LONG_TRIP = "long_trip", _("Too little time for the trip")
    NOT_VISITED = "not_visited", _("Nobody checked on them")
    RECORD = "record", _("Edited or missing time")


CAUSE_MEANINGS = {
    Cause.TOO_FEW_ESCORTS: _("No suitable escort was free in time."),
    Cause.SHORT_NOTICE: _("The request came too late for an escort to walk there."),
    Cause.LATE_ACCEPTANCE: _("Offers were declined, ignored or accepted slowly."),
    Cause.FLIGHT_CHANGE: _("The flight’s gate or time changed too late to adjust."),
    Cause.SLOW_PICKUP: _("The escort was there, but the pickup came later."),
    Cause.LONG_TRIP: _("The passenger was met promptly, but the gate was too far for the time."),
    Cause.NOT_VISITED: _("No visit or waiver was recorded while the passenger sat at the gate."),
    Cause.RECORD: _("The times were edited or never recorded, so they prove nothing."),
}


class Band(models.TextChoices):
    VERY_GOOD = "very_good", _("Very good")
    GOOD = "good", _("Good")
    BELOW_GOOD = "below_good", _("Below good")


class JobSet(models.TextChoices):
    """The sets of jobs behind a report's counts."""

    SERVED = "served", _("Served")
    MISSED = "missed", _("Missed")
    OPEN = "open", _("Still open")
    NO_SHOW = "no_show", _("No-show")
    DECLINED = "declined", _("Declined help")
    CANCELLED = "cancelled", _("Cancelled")
    JUDGED = "judged", _("Held to the standard")
    LATE = "late", _("Not met within the first target")
    LATE_PREBOARD = "late_preboard", _("Too late to preboard")
    BREACH = "breach", _("Breaches")
    UNATTENDED = "unattended", _("Unattended for over 30 minutes")
    EDITED = "edited", _("Time edited")
    MISSING = "missing", _("Time missing")
    ESTIMATED = "estimated", _("No on-chocks time")
    GIVEN_UP_LATE = "given_up_late", _("Given up after the limit")


def group_label(facet: str, key: str) -> str:
    """Return the name of one row of the waits by hour, kind, airline or code."""
    if facet == "hour":
        return f"{key}:00"
    if facet == "kind":
        return str(Job.Kind(key).label)
    if key == NONE:
        return str(_("No flight") if facet == "airline" else _("No code"))
    return str(_("Erased")) if key == ERASED else key
