"""Adding, changing and removing vehicles and their kinds."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError, RestrictedError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from airports.core.errors import Conflict
from airports.core.signals import vehicle_changed
from airports.core.skills import clean_skills
from airports.layouts.draft import Draft
from airports.layouts.saving import edit_layout
from airports.models import Airport, User, Vehicle, VehicleKind
from airports.queries.terminal import load_terminal
from airports.queries.zones import clean_zones
from airports.transactions.changes import changing


def save_kind(kind: VehicleKind, *, by: User | None = None, **values: Any) -> VehicleKind:
    """Add a kind of vehicle, or change these values of one. Corridors follow a new name."""
    airport = kind.airport
    with changing_kinds(airport):
        _reread(kind)
        old_name = kind.name
        _assign(kind, values)
        if ";" in kind.name:  # It separates the kinds in a layout's files.
            raise ValidationError({"name": _("A name cannot have a semicolon.")})
        kind.skill = "".join(clean_skills([kind.skill]))
        kind.full_clean()
        kind.save()

        def rename(draft: Draft) -> Draft:
            for corridor in draft.corridors:
                if old_name in corridor.drive:
                    corridor.drive[kind.name] = corridor.drive.pop(old_name)
            return draft

        edit_layout(airport, rename, kinds_changed=True)
        _announce(kind.vehicles.all(), by)
    return kind


def remove_kind(kind: VehicleKind) -> None:
    airport = kind.airport
    with changing_kinds(airport):
        _reread(kind)
        if vehicles := [vehicle.name for vehicle in kind.vehicles.all()]:
            cause = _("These vehicles are of this kind: %s. Remove them, or give them another.")
            raise Conflict("in_use", cause % ", ".join(vehicles))
        drives = airport.corridors.values_list("drive", flat=True)
        if count := sum(kind.name in drive for drive in drives):
            cause = ngettext(
                "%d corridor has a time for this kind. Remove that time first.",
                "%d corridors have times for this kind. Remove those times first.",
                count,
            )
            raise Conflict("in_use", cause % count)
        _delete(kind, _("This kind has been used, so it stays on record."))
        edit_layout(airport, lambda draft: draft, kinds_changed=True)


def save_vehicle(vehicle: Vehicle, *, by: User | None = None, **values: Any) -> Vehicle:
    """Add a vehicle, or change these values of one."""
    airport = vehicle.airport
    with changing(airport):
        _reread(vehicle)
        _assign(vehicle, values)
        clean_zones(airport, vehicle)
        vehicle.full_clean()
        if vehicle.kind.airport_id != airport.pk:
            raise ValidationError({"kind": _("This belongs to another airport.")})
        vehicle.save()
        _announce([vehicle], by)
    return vehicle


def remove_vehicle(vehicle: Vehicle) -> None:
    with changing(vehicle.airport):
        _reread(vehicle)
        _delete(vehicle, _("This vehicle is on the roster. Take it out of service instead."))


@contextmanager
def changing_kinds(airport: Airport) -> Iterator[None]:
    """`changing`, for a change that may raise the layout's version and then be refused."""
    version = airport.layout_version
    try:
        with changing(airport):
            yield
    except Exception:
        # The new version is rolled back, and its number will be given out again.
        airport.layout_version = version
        load_terminal.cache_clear()
        raise


def _reread(record: Vehicle | VehicleKind) -> None:
    if record.pk is None:
        return
    try:
        record.refresh_from_db()
    except record.DoesNotExist:
        raise Conflict("removed", _("Someone has just removed %s.") % record) from None


def _assign(record: Vehicle | VehicleKind, values: dict[str, Any]) -> None:
    for name, value in values.items():
        setattr(record, name, value)
    record.name = " ".join(record.name.split())
    others = type(record).objects.filter(airport=record.airport_id).exclude(pk=record.pk)
    if others.filter(name__iexact=record.name).exists():
        raise ValidationError({"name": _("This name is already in the list.")})


def _delete(record: Vehicle | VehicleKind, refusal: str) -> None:
    try:
        record.delete()
    except (ProtectedError, RestrictedError):
        raise Conflict("in_use", refusal) from None


def _announce(vehicles: Iterable[Vehicle], by: User | None) -> None:
    for vehicle in vehicles:
        vehicle_changed.send(Vehicle, vehicle=vehicle, by=by)
