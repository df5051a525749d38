"""The plan's shortages as entries of "Needs attention": one for each stretch of time."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dispatch.board.attention import LOOK_AHEAD_SECONDS
from dispatch.board.concerns import Concern, ConcernKind, first_few, format_time
from dispatch.board.jobs import JobRow
from dispatch.planner.plan import Shortage


def concerns(
    planned: Iterable[Shortage], jobs: Mapping[int, JobRow], now: int
) -> Iterator[Concern]:
    near = (each for each in planned if each.start <= now + LOOK_AHEAD_SECONDS and each.end >= now)
    for start, end, ids, needed in _merged(near):
        first, last = format_time(start), format_time(end)
        when = _("at %(start)s") if first == last else _("between %(start)s and %(end)s")
        detail = ngettext(
            "%(count)d job %(when)s cannot be met on time.",
            "%(count)d jobs %(when)s cannot all be met on time.",
            len(ids),
        )
        flights = Counter(flight for pk in ids if pk in jobs and (flight := jobs[pk].flight))
        yield Concern(
            key=f"shortage-{min(ids)}",
            kind=ConcernKind.SHORTAGE,
            urgent=False,
            title=ngettext("%d escort short", "%d escorts short", needed) % needed,
            detail=detail % {"count": len(ids), "when": when % {"start": first, "end": last}},
            at=start,
            jobs=ids,
            subject=first_few([flight for flight, _count in flights.most_common()]),
        )


def _merged(shortages: Iterable[Shortage]) -> list[Shortage]:
    """Join those whose minutes overlap. They compete for different escorts, so their needs add."""
    merged: list[Shortage] = []
    for shortage in sorted(shortages):
        if merged and shortage.start // 60 <= merged[-1].end // 60:
            earlier = merged.pop()
            shortage = Shortage(
                earlier.start,
                max(earlier.end, shortage.end),
                tuple(sorted({*earlier.jobs, *shortage.jobs})),
                earlier.escorts_needed + shortage.escorts_needed,
            )
        merged.append(shortage)
    return merged
