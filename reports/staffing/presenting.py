"""A study's question and findings, as the pages show them."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from statistics import fmean
from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dispatch.rules.scoring import Score
from dispatch.simulation.day import Escort
from dispatch.simulation.shifts import HOUR
from reports.models import Study
from reports.staffing import forms, plots, services
from reports.staffing.curve import Curve, Spread
from reports.staffing.history import shifts_of
from reports.staffing.proposal import Proposal
from reports.staffing.search import Level
from reports.staffing.what_if import Savings, WhatIf


def title(study: Study) -> str:
    asked = study.question
    if study.kind == Study.Kind.CURVE:
        values = {"passengers": asked["passengers"], "layout": forms.LAYOUTS[asked["layout"]]}
        return _("%(layout)s, %(passengers)d passengers") % values
    day = date_format(date.fromisoformat(asked["date"]), "l j F Y")
    return day if study.kind == Study.Kind.ROSTER else f"{day}: {_scenario(asked)}"


def _scenario(asked: dict[str, Any]) -> str:
    change, parts = asked["shift_change"], []
    if change > 0:
        parts.append(ngettext("%d more shift", "%d more shifts", change) % change)
    elif change < 0:
        parts.append(ngettext("%d shift fewer", "%d shifts fewer", -change) % -change)
    if vehicle := asked.get("vehicle"):
        parts.append(_("one more %s") % vehicle)
    if parts and asked["start"]:
        parts.append(_("starting at %s") % asked["start"][:5])
    if lounge := asked.get("lounge"):
        parts.append(_("a lounge at %s") % lounge)
    if asked["policy"] == "closest":
        parts.append(_("sending the closest escort"))
    return ", ".join(parts) or _("no change")


def answer(study: Study) -> str:
    """Return the findings in a few words, or nothing if there are none."""
    if not (found := study.findings):
        return ""
    if study.kind == Study.Kind.ROSTER:
        return ngettext("%d shift", "%d shifts", len(found["shifts"])) % len(found["shifts"])
    if study.kind == Study.Kind.CURVE:
        fewest = {level: count or "–" for level, count in found["fewest"].items()}
        return _("Adequate %(adequate)s, Good %(good)s, standard %(standard)s") % fewest
    score = WhatIf.model_validate(found).changed.score
    if not score.served:
        return _("Nobody served, %d missed") % score.missed
    values = {"wait": score.mean_wait_minutes, "missed": score.missed}
    return _("Mean wait %(wait).1f min, %(missed)d missed") % values


def findings(study: Study) -> dict[str, Any]:
    """Return the context of a finished study's page."""
    show = {"curve": _curve, "roster": _proposal, "what_if": _what_if}[study.kind]
    return show(study)


def _curve(study: Study) -> dict[str, Any]:
    curve = Curve.model_validate(study.findings)
    return {
        "traffic": forms.TRAFFIC[study.question["traffic"]],
        "policy": forms.POLICIES[study.question["policy"]],
        "fewest": {level.value: count for level, count in curve.fewest.items()},
        "points": curve.points,
        "waits": plots.curve_of_waits(curve),
        "misses": plots.curve_of_misses(curve),
    }


def _proposal(study: Study) -> dict[str, Any]:
    proposal, frame = Proposal.model_validate(study.findings), services.frame_of(study)
    level = Level(study.question["level"])
    proposed = Counter((shift.start, shift.mode, shift.skills) for shift in proposal.shifts)
    missing = services.missing_shifts(study)
    to_add = len(services.shifts_to_add(study, only_missing=True))
    rostered = [shift for shift, _escort in shifts_of(frame) if shift.starts_at >= frame.start]
    staffed = sum(bool(shift.escort_id) for shift in rostered)
    lacking = Counter((shift.start, shift.mode, shift.skills) for shift in missing)
    begun = sum(services.has_begun(frame, shift) for shift in missing)
    ends = {shift.start: shift.end or 0 for shift in proposal.shifts}
    return {
        "proposal": proposal,
        "level": forms.LEVELS[level],
        "chart": plots.cover(proposal, frame),
        "tight": proposal.reached and not level.reached(proposal.fresh_scores),
        "fitted_days": len(proposal.scores),
        "rosters": [
            (_("Proposed"), _verdict(proposal.shifts, proposal.fresh_scores, level)),
            (_("Current roster"), _verdict(proposal.current, proposal.current_scores, level)),
        ],
        "rows": [
            (
                *(frame.moment(start), frame.moment(ends[start]), mode, skills),
                *(count, lacking[start, mode, skills]),
            )
            for (start, mode, skills), count in sorted(proposed.items())
        ],
        "staffed": staffed,
        "open": len(rostered) - staffed,
        "missing": len(missing),
        "to_add": to_add,
        "begun": begun,
        "without_vehicle": len(missing) - begun - to_add,
        "drivers": sum(bool(shift.vehicle) for shift in proposal.shifts),
        "total": len(rostered) + to_add,
        "addable": len(services.shifts_to_add(study, only_missing=False)),
    }


def _verdict(shifts: Sequence[Escort], days: Sequence[Score], level: Level) -> dict[str, Any]:
    return {
        "shifts": len(shifts),
        "hours": sum((shift.end or shift.start) - shift.start for shift in shifts) / HOUR,
        "served": sum(day.served for day in days),
        "wait": Spread.of([day.mean_wait_minutes for day in days]),
        "longest": max(day.longest_wait_minutes for day in days),
        "within": fmean(day.within_first_target for day in days),
        "missed": fmean(day.missed for day in days),
        "days_met": sum(level.reached([day]) for day in days),
        "days": len(days),
    }


def _savings(saved: Savings) -> list[tuple[str, float, int]]:
    """Return each figure's label, its amount, and the digits to show."""
    return [
        (_("Mean wait, min"), round(saved.mean_wait_minutes, 1), 1),
        (_("Mean journey, min"), round(saved.mean_journey_minutes, 1), 1),
        (_("Hours with passengers"), round(saved.hours_with_passengers, 1), 1),
        (_("Missed passengers"), saved.missed, 0),
    ]


def _what_if(study: Study) -> dict[str, Any]:
    what_if = WhatIf.model_validate(study.findings)
    late = what_if.changed.hours_after_midnight - what_if.replayed.hours_after_midnight
    return {
        "what_if": what_if,
        "savings": what_if.saved and _savings(what_if.saved),
        "unplayed": round(abs(late), 1),
        "chart": plots.hourly_waits(what_if, services.frame_of(study)),
        "replays": [
            (_("As recorded"), what_if.recorded),
            (_("Replayed unchanged"), what_if.replayed),
            (_("What if"), what_if.changed),
        ],
    }
