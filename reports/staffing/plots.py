"""The charts of a study's findings."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from dispatch.simulation.day import Escort
from dispatch.simulation.shifts import HOUR, SLOT_SECONDS, on_duty
from reports.charts import Axis, Chart, Guide, Mark, Series
from reports.staffing.curve import Curve, Spread
from reports.staffing.history import DayFrame
from reports.staffing.proposal import Proposal
from reports.staffing.search import Level
from reports.staffing.what_if import Replay, WhatIf

WIDE = 1120
HOURS_A_TICK = 2


def curve_of_waits(curve: Curve) -> Chart:
    marks = [_spread(point.escorts, point.wait_minutes) for point in curve.points]
    description = _("Mean wait against the number of escorts")
    return _curve(curve, description, _("Mean wait, minutes"), Series("", marks))


def curve_of_misses(curve: Curve) -> Chart:
    marks = [_spread(point.escorts, point.missed) for point in curve.points]
    description = _("Passengers missed against the number of escorts")
    return _curve(curve, description, _("Missed a day"), Series("", marks, tone="bad"))


def _curve(curve: Curve, description: str, measure: str, series: Series) -> Chart:
    names = {Level.ADEQUATE: _("Adequate"), Level.GOOD: _("Good"), Level.STANDARD: _("Standard")}
    guides = [
        Guide("x", n, f"{names[level]}: {n}") for level in Level if (n := curve.fewest[level])
    ]
    # From the right, so that no line is drawn through a label.
    guides.reverse()
    escorts = Axis(_("Escorts on duty"), from_zero=False, whole=True)
    return Chart(description, escorts, Axis(measure), [series], guides)


def _spread(escorts: int, figure: Spread) -> Mark:
    tooltip = f"{escorts}: {figure.mean:.1f} ({figure.low:.1f}–{figure.high:.1f})"
    return Mark(escorts, figure.mean, (figure.low, figure.high), tooltip=tooltip)


def cover(proposal: Proposal, frame: DayFrame) -> Chart:
    ends = [shift.end or 0 for shift in (*proposal.shifts, *proposal.current)]
    slots = max(len(proposal.work), max(ends, default=0) // SLOT_SECONDS) + 1

    def marks(values: Iterable[float]) -> list[Mark]:
        return [Mark(slot * SLOT_SECONDS, value) for slot, value in enumerate(values)]

    def present(shifts: Sequence[Escort]) -> list[Mark]:
        return marks(on_duty([*proposal.carried_over, *shifts], slots))

    return Chart(
        _("Escorts on duty through the day, proposed and rostered, against the expected work"),
        _clock(frame, 0, slots * SLOT_SECONDS),
        Axis(_("Escorts"), whole=True),
        [
            Series(_("With a passenger"), marks([*proposal.work, 0]), "area", "muted"),
            Series(_("Current roster"), present(proposal.current), "steps", "warn"),
            Series(_("Proposed"), present(proposal.shifts), "steps"),
        ],
        width=WIDE,
        height=340,
    )


def hourly_waits(what_if: WhatIf, frame: DayFrame) -> Chart:
    replays = (what_if.recorded, what_if.replayed, what_if.changed)
    busy = {hour for replay in replays for hour in replay.hourly_waits} or {0}
    hours = range(min(busy), max(busy) + 1)

    def marks(replay: Replay) -> list[Mark]:
        waits = replay.hourly_waits
        return [Mark(h * HOUR, waits.get(h), tooltip=f"{waits.get(h, 0):.1f}") for h in hours]

    return Chart(
        _("Mean wait by hour: as recorded, replayed unchanged, and with the change"),
        _clock(frame, hours[0] * HOUR, hours[-1] * HOUR),
        Axis(_("Mean wait, minutes")),
        [
            Series(_("As recorded"), marks(what_if.recorded), "dashes", "muted"),
            Series(_("Replayed unchanged"), marks(what_if.replayed)),
            Series(_("What if"), marks(what_if.changed), tone="warn"),
        ],
        width=WIDE,
        height=340,
    )


def _clock(frame: DayFrame, start: int, end: int) -> Axis:
    ticks = range(start, end + 1, HOURS_A_TICK * HOUR)
    local = [f"{frame.moment(at).astimezone(frame.airport.zone):%H:%M}" for at in ticks]
    return Axis(_("Local time"), list(zip(ticks, local, strict=True)))
