"""Records when the server was reachable, so that an outage is not taken for silent phones."""

from contextlib import suppress
from datetime import datetime, timedelta

from django.db import DatabaseError
from django.db.models import Case, F, Value, When

from airports import clock
from airports.transactions import time_limits
from dispatch.models import Presence, Uptime

# Each process writes this often at most.
NOTE_EVERY = timedelta(seconds=10)
# Phones and boards call every second or two. With no call at all for this long, we were down.
OUTAGE = timedelta(seconds=30)

_NO_OUTAGE_KNOWN = clock.from_seconds(0)
_noted_at = _NO_OUTAGE_KNOWN


def note_call() -> None:
    """Note that a phone or a board has reached the server."""
    global _noted_at
    now = clock.now()
    if abs(now - _noted_at) < NOTE_EVERY:
        return
    _noted_at = now
    since = Case(When(until__lt=now - OUTAGE, then=Value(now)), default=F("since"))
    # A database that takes no writes takes no taps either, so that also counts as an outage.
    with suppress(DatabaseError), time_limits.optional_write():
        if not Uptime.objects.update(since=since, until=now):
            Uptime.objects.get_or_create(pk=1, defaults={"since": _NO_OUTAGE_KNOWN, "until": now})


def reachable_since() -> datetime:
    """Return since when a phone could have called. During an outage that is now."""
    now, uptime = clock.now(), Uptime.objects.first()
    phones = Presence.objects.filter(signed_out_at=None, last_seen_at__isnull=False)
    # When the only phone stops calling, that says nothing about the server.
    if uptime is None or phones[:2].count() < 2:
        return _NO_OUTAGE_KNOWN
    return now if uptime.until < now - OUTAGE else uptime.since
