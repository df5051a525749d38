"""How long a passenger may be left to wait before something must be done."""

from datetime import datetime, timedelta, tzinfo

# 14 CFR 382.103: a passenger who cannot move alone is not left unattended for longer.
LONGEST_ALONE = timedelta(minutes=30)
# A passenger who has missed their flight stays open for this long, to be rebooked.
REBOOKING_WINDOW = timedelta(hours=2)
# A flight that is this late, and still this far off, leaves its passengers a long wait.
LONG_DELAY = timedelta(hours=3)
# With longer than this until their flight, a passenger leaves the terminal and comes back.
LONGEST_STAY = timedelta(hours=12)
LONGEST_STAY_OVERNIGHT = timedelta(hours=6)


def needs_stopover(since: datetime, departure: datetime, zone: tzinfo) -> bool:
    """Say whether the wait from `since` is too long to spend in the terminal."""
    is_overnight = since.astimezone(zone).date() != departure.astimezone(zone).date()
    return departure - since > (LONGEST_STAY_OVERNIGHT if is_overnight else LONGEST_STAY)
