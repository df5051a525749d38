"""A list of vehicles, which also makes their kinds."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from airports.core.skills import LONGEST_SKILL, clean_skills
from airports.files import (
    BadValue,
    Column,
    Importer,
    ImportResult,
    Reading,
    Row,
    read_table,
    register,
)
from airports.files.columns import fold
from airports.files.problems import quoted
from airports.files.values import parse_flag, parse_number
from airports.files.zones import ZONE_COLUMNS, read_zones
from airports.models import Vehicle, VehicleKind
from airports.models.vehicle import LONGEST_NAME, MOST_SEATS
from airports.queries.zones import zones_of
from airports.vehicles import services

MOST_VEHICLES = 1000
STATES = {"inservice": True, "active": True, "outofservice": False, "inactive": False}


@dataclass
class Entry:
    """A vehicle or a kind, with the values that the file gives it."""

    name: str
    line: int
    values: dict[str, Any] = field(default_factory=dict)


@dataclass
class Fleet:
    """Each by its name in lower case."""

    kinds: dict[str, Entry] = field(default_factory=dict)
    vehicles: dict[str, Entry] = field(default_factory=dict)


@register
class FleetImporter(Importer[Fleet]):
    kind = "vehicles"
    title = gettext_lazy("Vehicles")
    description = gettext_lazy(
        "A list with one vehicle to a row, in CSV or Excel. A kind that is new is added."
    )
    result_page = "vehicles"
    columns = (
        Column(
            "vehicle",
            gettext_lazy("Vehicle"),
            "vehicle name, name, call sign, fleet number, fleet no, vehicle id, asset, id",
            required=True,
            example="Buggy 1",
        ),
        Column(
            "kind",
            gettext_lazy("Kind"),
            "kind of vehicle, vehicle kind, vehicle type, type, category",
            required=True,
            example="Buggy",
        ),
        Column("passengers", gettext_lazy("Passengers"), "seats, capacity, pax", example="5"),
        Column("chairs", gettext_lazy("Wheelchairs"), "wheelchair spaces", example="1"),
        Column("skill", gettext_lazy("Skill"), "driver's skill, licence, license", example=""),
        Column("in_service", gettext_lazy("In service"), "active, status, state", example="yes"),
        *ZONE_COLUMNS,
    )

    def read(self, reading: Reading) -> Fleet:
        fleet, zones = Fleet(), zones_of(reading.airport)
        for row in read_table(reading, self.columns):
            kind = _read_kind(row, fleet)
            vehicle = _read_vehicle(row, zones)
            if earlier := fleet.vehicles.get(vehicle.name.lower()):
                row.error("vehicle", _("This vehicle is on line %d too.") % earlier.line)
            if len(fleet.vehicles) == MOST_VEHICLES:
                row.error(None, _("A file can hold %d vehicles.") % MOST_VEHICLES)
                break
            if row.ok:
                vehicle.values["kind"] = kind.name
                fleet.vehicles[vehicle.name.lower()] = vehicle
        _check_kinds(reading, fleet)
        for vehicle in fleet.vehicles.values():
            kind = fleet.kinds[vehicle.values["kind"].lower()]
            reading.rows.append(_as_understood(vehicle, kind))
        return fleet

    def apply(self, reading: Reading, parsed: Fleet) -> ImportResult:
        airport, by = reading.airport, reading.user
        created = updated = 0
        notes = []
        with services.changing_kinds(airport):
            kinds = {kind.name.lower(): kind for kind in airport.vehicle_kinds.all()}
            for key, entry in parsed.kinds.items():
                kind = kinds.setdefault(key, VehicleKind(airport=airport, name=entry.name))
                if kind.pk is None:
                    notes.append(_("%s is a new kind: choose where it may go.") % kind)
                elif _differs(kind, entry.values):
                    notes.append(_("The kind %s was changed.") % kind)
                else:
                    continue
                services.save_kind(kind, by=by, **entry.values)
            vehicles = {vehicle.name.lower(): vehicle for vehicle in airport.vehicles.all()}
            for key, entry in parsed.vehicles.items():
                vehicle = vehicles.get(key) or Vehicle(airport=airport, name=entry.name)
                values = entry.values | {"kind": kinds[entry.values["kind"].lower()]}
                if vehicle.pk is None:
                    created += 1
                elif _differs(vehicle, values):
                    updated += 1
                else:
                    continue
                services.save_vehicle(vehicle, by=by, **values)
        return ImportResult(created, updated, len(parsed.vehicles) - created - updated, notes=notes)


def _read_kind(row: Row, fleet: Fleet) -> Entry:
    """Add what a row says of its kind to what earlier rows said."""
    name = " ".join(row.text("kind", LONGEST_NAME).split())
    if ";" in name:
        row.error("kind", _("A name cannot have a semicolon."))
    skill = row.text("skill", LONGEST_SKILL)
    values = {
        "passengers": row.parse("passengers", partial(_seats, 1)),
        "chairs": row.parse("chairs", partial(_seats, 0)),
        "skill": "".join(clean_skills([skill])) if skill and row.ok else None,
    }
    kind = fleet.kinds.setdefault(name.lower(), Entry(name, row.line))
    for key, value in values.items():
        if value is not None and kind.values.setdefault(key, value) != value:
            cause = _("An earlier row gives %(kind)s %(value)s. Make this another kind.")
            row.error(key, cause % {"kind": name, "value": quoted(str(kind.values[key]))})
    return kind


def _read_vehicle(row: Row, known_zones: set[str]) -> Entry:
    values: dict[str, Any] = {"in_service": row.parse("in_service", _in_service)}
    if "zones" in row.table:
        values["zones"], values["bound_to_zones"] = read_zones(row, known_zones)
    name = " ".join(row.text("vehicle", LONGEST_NAME).split())
    return Entry(name, row.line, {key: v for key, v in values.items() if v is not None})


def _check_kinds(reading: Reading, fleet: Fleet) -> None:
    stored = {kind.name.lower(): kind for kind in reading.airport.vehicle_kinds.all()}
    for key, entry in fleet.kinds.items():
        kind = stored.get(key, VehicleKind())
        vars(kind).update(entry.values)
        if kind.chairs > kind.passengers:
            reading.error(_("There cannot be more wheelchairs than passengers."), entry.line)
        elif key and key not in stored and "passengers" not in entry.values:
            cause = _("The file gives %(kind)s no number of passengers, so it takes %(count)d.")
            reading.warn(cause % {"kind": entry.name, "count": kind.passengers}, entry.line)


def _as_understood(vehicle: Entry, kind: Entry) -> dict[str, Any]:
    given = kind.values | vehicle.values
    given["out_of_service"] = given.get("in_service") is False
    keys = ("kind", "passengers", "chairs", "skill", "out_of_service", "zones", "bound_to_zones")
    return {"line": vehicle.line, "vehicle": vehicle.name} | {key: given.get(key) for key in keys}


def _differs(record: Vehicle | VehicleKind, values: dict[str, Any]) -> bool:
    return any(getattr(record, name) != value for name, value in values.items())


def _seats(least: int, text: str) -> int:
    number = parse_number(text)
    if not (number.is_integer() and least <= number <= MOST_SEATS):
        limits = {"least": least, "most": MOST_SEATS}
        raise BadValue(_("Give a whole number from %(least)d to %(most)d.") % limits)
    return int(number)


def _in_service(text: str) -> bool:
    return STATES[fold(text)] if fold(text) in STATES else parse_flag(text)
