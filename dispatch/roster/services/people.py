"""Adding, changing and deactivating escorts. Nobody is deleted, so history keeps its names."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports import clock
from airports.accounts import services as accounts
from airports.core.skills import clean_skills
from airports.models import Airport, Role, User
from airports.transactions.changes import changing
from airports.transactions.install_lock import install_lock
from dispatch.models import Escort
from dispatch.services import duty
from dispatch.services.shift_vehicles import unfinished, vehicle_problem
from dispatch.services.vehicle_use import why_unavailable


def add_escort(airport: Airport, **fields: Any) -> Escort:
    with changing(airport):
        escort = Escort(airport=airport, **fields)
        _save(escort)
        return escort


def change_escort(escort: Escort, *, by: User | None = None, **fields: Any) -> Escort:
    """Change an escort. Deactivating ends their duty and makes their coming shifts open."""
    with changing(escort.airport):
        escort.refresh_from_db()
        was_active = escort.active
        for name, value in fields.items():
            setattr(escort, name, value)
        _save(escort)
        if "skills" in fields:
            _take_vehicles_away(escort)
        if escort.active != was_active:
            _set_access(escort, by)
        if was_active and not escort.active:
            _release(escort, by)
        return escort


def give_accounts(airport: Airport, escorts: Iterable[Escort], *, by: User) -> None:
    """Give an account, with no password yet, to each of these escorts who has none."""
    with changing(airport), install_lock():
        for escort in escorts:
            escort.refresh_from_db()
            if escort.user is None:
                username = accounts.free_username(escort.name)
                member = accounts.add_account(
                    airport, username=username, name=escort.name, role=Role.ESCORT, by=by
                )
                change_escort(escort, user=member.user)


def known_skills(airport: Airport) -> list[str]:
    """Return every skill that a service code or a vehicle asks for, or that an escort has."""
    holders = (airport.service_codes, airport.escorts)
    lists = [skills for records in holders for skills in records.values_list("skills", flat=True)]
    lists.append(airport.vehicle_kinds.exclude(skill="").values_list("skill", flat=True))
    return sorted({skill for skills in lists for skill in skills})


def _save(escort: Escort) -> None:
    escort.skills = clean_skills(escort.skills)
    others = escort.airport.escorts.exclude(pk=escort.pk)
    if escort.staff_number and (other := others.filter(staff_number=escort.staff_number).first()):
        raise ValidationError({"staff_number": _("%s has this staff number.") % other})
    if escort.user and not escort.airport.memberships.filter(user=escort.user).exists():
        raise ValidationError({"user": _("This account has no role at this airport.")})
    if escort.user and (other := others.filter(user=escort.user).first()):
        raise ValidationError({"user": _("%s has this account.") % other})
    escort.full_clean()
    escort.save()


def _take_vehicles_away(escort: Escort) -> None:
    """Take off their shifts the vehicles that they may no longer drive, unless they are in one."""
    presence = escort.presences.filter(signed_out_at=None).first()
    if presence and presence.vehicle and (cause := why_unavailable(presence.vehicle, escort)):
        raise ValidationError({"skills": f"{cause} {_('Have them leave it first.')}"})
    for shift in unfinished(escort.shifts.exclude(vehicle=None)):
        if vehicle_problem(shift):
            shift.vehicle = None
            shift.save(update_fields=["vehicle"])


def _set_access(escort: Escort, by: User | None) -> None:
    """Open or close the escort's account here, unless it also serves for office work."""
    for member in escort.airport.memberships.filter(user=escort.user_id, role=Role.ESCORT):
        accounts.change_membership(member, active=escort.active, by=by)


def _release(escort: Escort, by: User | None) -> None:
    for presence in escort.presences.filter(signed_out_at=None):
        duty.sign_out(presence.shift, by=by)
    escort.directives.all().delete()
    for shift in escort.shifts.filter(ends_at__gt=clock.now(), presence=None, absent=False):
        shift.escort, shift.wanted_skills = None, escort.skills
        shift.save()
