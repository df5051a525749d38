"""What the planner may learn of passengers who have not yet asked. Times are whole seconds."""

# A job that is announced this close to its start, or closer, is at short notice.
SHORT_NOTICE_SECONDS = 10 * 60
# The planner learns from the short-notice jobs of this long ago.
RECENT_SECONDS = 2 * 3600
# A booked passenger usually turns up this long before their flight, give or take the spread.
USUAL_CHECK_IN_SECONDS, CHECK_IN_SPREAD_SECONDS = 2 * 3600, 45 * 60


def is_short_notice(announced: float, ready: float) -> bool:
    return ready - announced <= SHORT_NOTICE_SECONDS


def is_sighting(announced: float, ready: float, *, is_later_job: bool) -> bool:
    """Say whether a job shows where passengers turn up unannounced.

    A job that is entered long after its start does not, nor does a passenger's later job.
    """
    return not is_later_job and abs(ready - announced) <= SHORT_NOTICE_SECONDS


def notice_of(announced: int, ready: int) -> int:
    """Return the notice that a sighting gave. Its job may have been put back since."""
    return min(max(ready - announced, 0), SHORT_NOTICE_SECONDS)


def booking_window(usual: int) -> tuple[int, int]:
    """Return the earliest and latest time at which a booked passenger is likely to turn up."""
    return usual - CHECK_IN_SPREAD_SECONDS, usual + CHECK_IN_SPREAD_SECONDS
