"""Writing the roster, a shift at a time. A shift that has been worked stays as history."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.core.skills import clean_skills
from airports.models import Airport, User, Vehicle
from airports.queries.zones import clean_zones
from airports.transactions.changes import changing, lock
from dispatch.models import Assignment, Break, Escort, Presence, Shift, ShiftTemplate
from dispatch.rules.shift_hours import (
    LONGEST_SHIFT,
    BreakWindow,
    break_fits,
    mid_shift_break,
    refit_break,
    span,
)
from dispatch.services import duty, vehicles
from dispatch.services.shift_vehicles import vehicle_problem


def add_shift(airport: Airport, *, breaks: Sequence[BreakWindow] = (), **fields: Any) -> Shift:
    with changing(airport):
        shift = Shift(airport=airport, **fields)
        _check_escort(shift)
        clean_zones(airport, shift)
        _save(shift, breaks)
        return shift


def change_shift(
    shift: Shift, *, breaks: Sequence[BreakWindow] | None = None, **fields: Any
) -> Shift:
    """Change a shift. `breaks` replace those not yet taken; without it they move with the start.

    Giving an absent escort's shift to someone else removes its cover, unless that has started.
    """
    with changing(shift.airport):
        shift.refresh_from_db()
        changes_hands = fields.get("escort", shift.escort) != shift.escort
        moves = fields.get("starts_at", shift.starts_at) != shift.starts_at
        if has_other_vehicle := fields.get("vehicle", shift.vehicle) != shift.vehicle:
            _refuse_if_at_work(shift)
        for name, value in fields.items():
            setattr(shift, name, value)
        if fields.keys() & {"zones", "bound_to_zones"}:
            clean_zones(shift.airport, shift)
        if changes_hands:
            _refuse_if_worked(shift)
            _check_escort(shift)
            _end_absence(shift)
        if breaks is None:
            breaks = _waiting_breaks(shift)
            if moves:
                breaks = [refit_break(pause, shift.starts_at, shift.ends_at) for pause in breaks]
        _save(shift, breaks)
        if has_other_vehicle:
            vehicles.follow_roster(shift)
        return shift


def remove_shift(shift: Shift) -> None:
    with changing(shift.airport):
        _refuse_if_worked(shift)
        Shift.objects.filter(pk=shift.pk).delete()


def report_absent(shift: Shift, *, by: User | None = None, cover: bool = True) -> Shift | None:
    """Take an escort off a shift, even one under way. Return an open shift for what is left."""
    with changing(shift.airport):
        shift.refresh_from_db()
        if shift.escort is None:
            raise Conflict("open_shift", _("Nobody is rostered for this shift."))
        duty.sign_out(shift, by=by)
        shift.absent = True
        shift.save(update_fields=["absent"])
        starts_at = max(shift.starts_at, clock.now().replace(second=0))
        stand_in = Shift.objects.filter(covers=shift).first()
        if stand_in or not cover or starts_at >= shift.ends_at:
            return stand_in
        stand_in = add_shift(
            shift.airport,
            covers=shift,
            starts_at=starts_at,
            ends_at=shift.ends_at,
            place=shift.place,
            zones=shift.zones,
            bound_to_zones=shift.bound_to_zones,
            wanted_skills=shift.escort.skills,
            breaks=[pause for pause in _waiting_breaks(shift) if pause.earliest >= starts_at],
        )
        give_vehicle_if_free(stand_in, shift.vehicle)
        return stand_in


def withdraw_absence(shift: Shift) -> None:
    """Put an escort back on a shift, and remove its cover, unless that has started.

    The shift loses its vehicle if another has that now.
    """
    with changing(shift.airport):
        shift.refresh_from_db()
        _end_absence(shift)
        if vehicle_problem(shift):
            shift.vehicle = None
        shift.save(update_fields=["absent", "vehicle"])


def give_vehicle_if_free(shift: Shift, vehicle: Vehicle | None) -> None:
    """Put a vehicle on a shift that has none, unless it is taken or does not suit the shift."""
    shift.vehicle = vehicle
    if vehicle_problem(shift):
        shift.vehicle = None
    elif vehicle:
        shift.save(update_fields=["vehicle"])


def cover_for(shift: Shift) -> Shift | None:
    """Return the shift that covers an absent one. If that is absent too, return its cover."""
    cover = Shift.objects.filter(covers=shift).first() if shift.absent else None
    return cover_for(cover) if cover and cover.absent else cover


def absent_during(shift: Shift) -> QuerySet[Escort]:
    """Return the escorts who are absent from the shift that this one covers, or in its hours."""
    absences = _sharing_time(shift).filter(absent=True) | Shift.objects.filter(
        pk=shift.covers_id or 0, absent=True
    )
    return Escort.objects.filter(pk__in=absences.values("escort"))


def working_during(shift: Shift) -> QuerySet[Escort]:
    return Escort.objects.filter(pk__in=_sharing_time(shift).filter(absent=False).values("escort"))


def missing_skills(escort: Escort, shift: Shift) -> list[str]:
    return [skill for skill in clean_skills(shift.wanted_skills) if skill not in escort.skills]


def add_from_template(template: ShiftTemplate, escort: Escort | None, day: date) -> Shift:
    """Roster a template's hours. A second click on the same day adds nothing."""
    airport = template.airport
    if template.start is None or template.end is None:
        raise ValidationError(_("%s stands for a day off.") % template)
    starts_at, ends_at = span(day, template.start, template.end, airport.zone)
    hours = {"escort": escort, "starts_at": starts_at, "ends_at": ends_at}
    with changing(airport):
        if escort and (same := airport.shifts.filter(**hours).first()):
            return same
        breaks = mid_shift_break(starts_at, ends_at, template.break_minutes)
        return add_shift(airport, breaks=breaks, **hours)


def save_template(template: ShiftTemplate) -> None:
    with transaction.atomic():
        lock(template.airport)
        template.full_clean()
        template.save()


def remove_template(template: ShiftTemplate) -> None:
    template.delete()


def overlapping(shift: Shift) -> list[Shift]:
    """Return the escort's other shifts that share time with this one."""
    if shift.escort is None or shift.absent:
        return []
    return list(_sharing_time(shift).filter(escort=shift.escort, absent=False))


def _sharing_time(shift: Shift) -> QuerySet[Shift]:
    others = Shift.objects.filter(airport=shift.airport).exclude(pk=shift.pk)
    return others.filter(starts_at__lt=shift.ends_at, ends_at__gt=shift.starts_at)


def _end_absence(shift: Shift) -> None:
    covers = []
    covered = shift
    while cover := Shift.objects.filter(covers=covered).first():
        covers.append(cover.pk)
        covered = cover
    Shift.objects.filter(pk__in=covers, presence=None).delete()
    shift.absent = False


def _save(shift: Shift, breaks: Sequence[BreakWindow]) -> None:
    shift.wanted_skills = clean_skills(shift.wanted_skills)
    shift.full_clean()
    if shift.ends_at - shift.starts_at > LONGEST_SHIFT:
        raise ValidationError(_("A shift can last at most 24 hours."))
    if problem := vehicle_problem(shift):
        raise ValidationError({"vehicle": problem})
    for pause in breaks:
        if pause.earliest > pause.latest:
            raise ValidationError(_("A break’s latest start is before its earliest."))
        if not break_fits(pause, shift.starts_at, shift.ends_at):
            raise ValidationError(_("A break must lie within its shift."))
    shift.save()
    if sorted(breaks) != _waiting_breaks(shift):
        shift.breaks.filter(started_at=None).delete()
        Break.objects.bulk_create(Break(shift=shift, **pause._asdict()) for pause in breaks)


def _waiting_breaks(shift: Shift) -> list[BreakWindow]:
    waiting = shift.breaks.filter(started_at=None).values_list(*BreakWindow._fields)
    return sorted(map(BreakWindow._make, waiting))


def _check_escort(shift: Shift) -> None:
    if shift.escort is None:
        return
    escort = Escort.objects.get(pk=shift.escort.pk)
    if not escort.active:
        raise ValidationError({"escort": _("%s has been deactivated.") % escort})
    if shift.covers_id and absent_during(shift).contains(escort):
        raise ValidationError({"escort": _("%s is absent, so cannot cover this shift.") % escort})
    if missing := missing_skills(escort, shift):
        cause = _("%(escort)s lacks %(skills)s. Choose someone else, or change the skills wanted.")
        raise ValidationError({"escort": cause % {"escort": escort, "skills": ", ".join(missing)}})


def _refuse_if_at_work(shift: Shift) -> None:
    if Assignment.objects.open().filter(shift=shift).exists():
        cause = _("This escort has a job. Change the vehicle once it is done or handed over.")
        raise Conflict("escort_busy", cause)


def _refuse_if_worked(shift: Shift) -> None:
    if Presence.objects.filter(shift=shift).exists():
        raise Conflict("shift_worked", _("This shift has been started, so it stays on record."))
