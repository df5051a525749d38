"""Starting and cancelling studies, and acting on a proposal."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, User, Vehicle
from airports.transactions import background
from airports.transactions.changes import changing, lock
from dispatch.models import Shift
from dispatch.roster.services.roster import add_shift
from dispatch.rules.shift_hours import BreakWindow
from dispatch.simulation.day import Escort
from reports.models import Study
from reports.staffing import running
from reports.staffing.history import DayFrame, shifts_of
from reports.staffing.proposal import Proposal, shortfall
from reports.staffing.vehicles import with_vehicles

MOST_UNFINISHED = 3
KEPT_FOR = timedelta(days=90)


def start_study(airport: Airport, kind: str, question: Mapping[str, Any], by: User | None) -> Study:
    """Queue a study. `question` is the cleaned data of its form."""
    with transaction.atomic():
        lock(airport)  # Not `changing`, which would also update the plan.
        if airport.studies.filter(finished_at=None).count() >= MOST_UNFINISHED:
            message = _("%d studies are under way already. Wait for one, or cancel it.")
            raise Conflict("too_many_studies", message % MOST_UNFINISHED)
        study = Study.objects.create(airport=airport, kind=kind, question=question, created_by=by)
        background.enqueue(running.ADVANCE, study.pk)
    study.refresh_from_db()
    return study


def cancel_study(study: Study) -> None:
    running.end(study.pk, Study.State.CANCELLED)
    study.refresh_from_db()
    if study.state != Study.State.CANCELLED:
        raise Conflict("study_over", _("This study has already ended."), {"state": study.state})


def frame_of(study: Study) -> DayFrame:
    return DayFrame(study.airport, date.fromisoformat(study.question["date"]))


def purge_old_studies() -> None:
    """Delete the studies that ended long ago, except proposals for dates that are still to come."""
    now = clock.now()
    old = Study.objects.filter(finished_at__lt=now - KEPT_FOR)
    # It is still yesterday at some airports.
    yesterday = (now - timedelta(days=1)).date().isoformat()
    rows = old.values_list("pk", "question")
    if past := [pk for pk, question in rows if question.get("date", "") < yesterday]:
        old.filter(pk__in=past).delete()


def missing_shifts(study: Study) -> list[Escort]:
    """Return the proposed shifts that the roster would still lack with its open shifts filled."""
    frame = frame_of(study)
    # The proposal already includes those who work on from the evening before.
    rostered = [
        escort
        for shift, escort in shifts_of(frame)
        if shift.starts_at >= frame.start or not shift.escort_id
    ]
    return shortfall(Proposal.model_validate(study.findings).shifts, rostered)


def shifts_to_add(study: Study, *, only_missing: bool) -> list[tuple[Escort, Vehicle | None]]:
    """Return the proposed shifts that can be added, all or the missing, with their vehicles."""
    frame = frame_of(study)
    shifts = (
        missing_shifts(study) if only_missing else Proposal.model_validate(study.findings).shifts
    )
    return with_vehicles(frame, (shift for shift in shifts if not has_begun(frame, shift)))


def has_begun(frame: DayFrame, shift: Escort) -> bool:
    return frame.moment(shift.start) < clock.now()


def add_open_shifts(study: Study, *, only_missing: bool = True) -> list[Shift]:
    """Put a proposal on the roster as shifts with no escort yet. A proposal is added only once."""
    airport = study.airport
    with changing(airport):
        study.refresh_from_db()
        if study.kind != Study.Kind.ROSTER or study.state != Study.State.DONE:
            message = _("Only a finished proposal has shifts to add.")
            raise Conflict("no_proposal", message, {"state": study.state})
        if study.shifts_added_at:
            raise Conflict("already_added", _("This proposal’s shifts have already been added."))
        moment = frame_of(study).moment
        places = {place.code: place for place in airport.places.filter(retired=False)}
        added = [
            add_shift(
                airport,
                starts_at=moment(shift.start),
                ends_at=moment(shift.end or 0),
                place=places.get(shift.place),
                vehicle=vehicle,
                wanted_skills=list(shift.skills),
                breaks=[
                    BreakWindow(moment(pause.earliest), moment(pause.latest), pause.seconds)
                    for pause in shift.breaks
                ],
            )
            for shift, vehicle in shifts_to_add(study, only_missing=only_missing)
        ]
        if added:
            study.shifts_added_at = clock.now()
            study.save(update_fields=["shifts_added_at"])
    return added
