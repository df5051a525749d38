"""Turns a study's question, and the airport's records, into a search."""

from collections import Counter
from datetime import date, datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports.layouts.starters import starter_document
from airports.models import Airport
from airports.rules.standards import Standard
from dispatch.models import Shift
from dispatch.queries.results import JobEnding, score_jobs, scored_jobs
from dispatch.services.carrying import rules_of
from dispatch.simulation.day import Escort, Layout
from dispatch.simulation.traffic import TooFewGates, Zones
from reports.daily.history import Period
from reports.daily.reading import read_period
from reports.models import Study
from reports.staffing.curve import CurveSearch
from reports.staffing.fleet import starting_place
from reports.staffing.forecast import DemandForecast
from reports.staffing.history import DayFrame, export_day, layout_of, shifts_of
from reports.staffing.proposal import ProposalSearch
from reports.staffing.search import Search
from reports.staffing.skill_shares import trained_shares
from reports.staffing.vehicles import fleet_on
from reports.staffing.what_if import Replay, Scenario, WhatIfSearch

# A proposal must pass on the fitted days. The rough model also sees its own days. Then the proposal
# is tested on fresh days.
FITTED_DAYS, ROUGH_MODEL_DAYS, FRESH_DAYS = 6, 6, 3
# Large days vary less and cost more, so fewer are drawn: about this many passengers in all.
FITTED_PASSENGERS = 9000
# A forecast is too inexact to be worth many trials to save one more shift.
PROPOSAL_PATIENCE, PROPOSAL_TRIALS = 2, 16


def search_for(study: Study) -> Search:
    """Return the search, or raise `ValidationError` if the records cannot answer the question."""
    airport = study.airport
    settings = {"standard": airport.targets, "rules": rules_of(airport)}
    try:
        if study.kind == Study.Kind.CURVE:
            return _curve(airport, study.question, settings)
        frame = DayFrame(airport, date.fromisoformat(study.question["date"]))
        build = _proposal if study.kind == Study.Kind.ROSTER else _what_if
        return build(frame, study.question, settings)
    except TooFewGates:
        message = _("The layout needs at least two gates with a way between them.")
        raise ValidationError(message) from None


def _curve(airport: Airport, question: dict[str, Any], settings: dict[str, Any]) -> CurveSearch:
    if question["layout"] == "own":
        layout = layout_of(DayFrame(airport, airport.today()).terminal)
    else:
        layout = Layout.model_validate(starter_document(question["layout"]))
    Zones.of(layout)
    costs: Any = airport.cost_profile
    return CurveSearch(
        layout=layout,
        costs=costs,
        **{key: question[key] for key in ("passengers", "traffic", "policy", "days")},
        **settings,
    )


def _proposal(
    frame: DayFrame, question: dict[str, Any], settings: dict[str, Any]
) -> ProposalSearch:
    layout = frame.layout()
    forecast = DemandForecast(frame, layout, question["passengers"])
    drawn, demand = forecast.draw(range(FRESH_DAYS))
    most = max(FITTED_PASSENGERS // max(demand.expected, 1), 2)
    fitted = FRESH_DAYS + min(FITTED_DAYS, most)
    drawn += forecast.draw(range(FRESH_DAYS, fitted + min(ROUGH_MODEL_DAYS, most)))[0]
    shifts = _staffed_shifts(frame)
    # Both rosters have the evening before's shifts.
    fixed = [escort for shift, escort in shifts if shift.starts_at < frame.start]
    current = [escort for _shift, escort in shifts if escort not in fixed]
    days = [frame.day(layout, escorts=fixed, jobs=jobs) for jobs in drawn[:fitted]]
    on_foot = Counter(escort.place for escort in current if not escort.vehicle)
    usual_places = [place for place, _count in on_foot.most_common(4)]
    staff = frame.airport.escorts.filter(active=True)
    return ProposalSearch(
        days=tuple(days[FRESH_DAYS:]),
        fresh_days=tuple(days[:FRESH_DAYS]),
        sketched=tuple(map(tuple, drawn[fitted:])),
        places=tuple(usual_places or layout.codes("desk") or [frame.base]),
        fleet=tuple(fleet_on(frame, whole_date=True).values()),
        level=question["level"],
        trained=trained_shares(days, list(staff.values_list("skills", flat=True))),
        patience=PROPOSAL_PATIENCE,
        most_trials=PROPOSAL_TRIALS,
        demand=demand,
        current=tuple(current),
        **settings,
    )


def _staffed_shifts(frame: DayFrame) -> list[tuple[Shift, Escort]]:
    """Return the shifts that have an escort. An open shift serves nobody."""
    return [(shift, escort) for shift, escort in shifts_of(frame) if shift.escort_id]


def _what_if(frame: DayFrame, question: dict[str, Any], settings: dict[str, Any]) -> WhatIfSearch:
    shifts = _staffed_shifts(frame)
    day = export_day(frame.airport, frame.date).with_escorts([escort for _shift, escort in shifts])
    if not day.jobs:
        raise ValidationError(_("There were no jobs on that date."))
    vehicle, lounge = question.get("vehicle") or None, question.get("lounge") or None
    if vehicle and not (vehicle in day.vehicles and starting_place(day.layout, vehicle, [])):
        raise ValidationError(_("The layout has no corridor on which a %s may go.") % vehicle)
    if lounge and lounge not in day.walks.index:
        raise ValidationError(_("The layout no longer has the place %s.") % lounge)
    start = None
    if question["start"]:
        local = time.fromisoformat(question["start"])
        start = frame.seconds(datetime.combine(frame.date, local, frame.airport.zone))
    # Use the same standard as the date's report. The bounds are empty, so that no job is read.
    standard = read_period(
        Period(frame.airport, frame.date, frame.date), (frame.end, frame.end)
    ).standard
    return WhatIfSearch(
        day=day,
        recorded=_recorded(frame, len(day.escorts), standard),
        carried_over=tuple(escort.id for shift, escort in shifts if shift.starts_at < frame.start),
        midnight=frame.seconds(frame.end),
        scenario=Scenario(
            policy=question["policy"],
            shift_change=question["shift_change"],
            start=start,
            vehicle=vehicle,
            lounge=lounge,
        ),
        standard=dict(standard),
        rules=settings["rules"],
    )


def _recorded(frame: DayFrame, shifts: int, standard: Standard) -> Replay:
    jobs = scored_jobs(frame.airport, frame.start, frame.end, standard)
    served = [
        each.result for each in jobs if each.counts_passenger and each.outcome == JobEnding.SERVED
    ]
    return Replay.of(shifts, score_jobs(jobs, standard), served, zero=frame.start.timestamp())
