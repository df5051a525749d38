"""Loading a draft from the database and storing it. Only `saving` may store one."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.db import models
from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.geometry import Origin
from airports.models import Airport, Corridor, MapOrigin, Place
from airports.rules.layout_limits import MAX_CODE_LENGTH
from airports.rules.place_names import place_key

PLACE_FIELDS = ("code", "kind", "name", "x", "y", "level", "aliases", *DraftPlace.TRANSPORT)
CORRIDOR_FIELDS = ("seconds", "one_way", "kind", "closed", "estimated", *DraftCorridor.TRANSPORT)
_BATCH = 200


@dataclass
class SaveResult:
    """How many places and corridors a save touched."""

    created: int = 0
    updated: int = 0
    unchanged: int = 0
    removed: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def changed(self) -> bool:
        return bool(self.created or self.updated or self.removed)


def load_layout(airport: Airport) -> Draft:
    """Return the places in use and their corridors."""
    rows = airport.places.filter(retired=False).values("id", *PLACE_FIELDS)
    places = [DraftPlace(**row) for row in rows]
    codes = {place.id: place.code for place in places}
    corridors = [
        DraftCorridor(codes[row.pop("origin")], codes[row.pop("destination")], **row)
        for row in _corridor_rows(airport)
        if row["origin"] in codes and row["destination"] in codes
    ]
    for part in (*places, *corridors):
        part.stated = frozenset(part.TRANSPORT)
    origin = MapOrigin.objects.filter(airport=airport).values_list("latitude", "longitude").first()
    return Draft(places, corridors, Origin(*origin) if origin else None)


def _corridor_rows(airport: Airport) -> list[Any]:
    return list(airport.corridors.values("id", "origin", "destination", *CORRIDOR_FIELDS))


def store(airport: Airport, draft: Draft) -> SaveResult:
    """Make the rows match a checked draft, whose places and corridors are given their ids."""
    result = SaveResult()
    _store_places(airport, draft.places, result)
    _store_corridors(airport, draft, result)
    if draft.origin:
        MapOrigin.objects.update_or_create(airport=airport, defaults=draft.origin._asdict())
    else:
        MapOrigin.objects.filter(airport=airport).delete()
    return result


def delete_unused(airport: Airport) -> None:
    """Delete the retired places that nothing refers to.

    Events refer to places without a foreign key. So once any record refers to a place, only
    junctions are deleted.
    """
    unused, has_past = airport.places.filter(retired=True), False
    for relation in _references():
        name = relation.field.name
        users = relation.related_model._base_manager.filter(**{f"{name}__airport": airport})
        if users.exists():
            unused, has_past = unused.exclude(pk__in=users.values(name)), True
    (unused.filter(kind=Place.Kind.JUNCTION) if has_past else unused).delete()


def _references() -> Iterator[Any]:
    for relation in Place._meta.get_fields(include_hidden=True):
        if getattr(relation, "on_delete", None) in (models.RESTRICT, models.PROTECT):
            yield relation


def _store_places(airport: Airport, places: list[DraftPlace], result: SaveResult) -> None:
    spare = {row.pk: row for row in airport.places.all()}
    claimed = [spare.pop(place.id or 0, None) for place in places]
    # A place that comes back under its code is the same place. One in use wins over a retired one.
    by_key = {place_key(r.code): r for r in sorted(spare.values(), key=lambda r: not r.retired)}
    rows, recoded = [], []
    new: list[Place] = []
    changed: list[Place] = []
    for place, own in zip(places, claimed, strict=True):
        row = own or by_key.get(place_key(place.code)) or Place(airport=airport)
        rows.append(row)
        spare.pop(row.pk, None)
        values = {name: getattr(place, name) for name in PLACE_FIELDS}
        if row.pk and row.code != place.code:
            recoded.append(row.pk)
        if _assign(row, retired=False, **values):
            (changed if row.pk else new).append(row)
    result.created += len(new)
    result.updated += len(changed)
    result.unchanged += len(places) - len(new) - len(changed)

    codes = {place.code for place in places}
    for row in spare.values():
        result.removed += not row.retired
        code = row.code
        if code in codes:  # another place has taken it
            recoded.append(row.pk)
            code = f"{code[: MAX_CODE_LENGTH - 28]} (former #{row.pk})"
        if _assign(row, retired=True, code=code):
            changed.append(row)
    # Two places may swap codes, and the database checks uniqueness row by row.
    Place.objects.bulk_update([Place(pk=pk, code=f"\t{pk}") for pk in recoded], ["code"], _BATCH)
    bulk_update_with_history(changed, Place, [*PLACE_FIELDS, "retired"], _BATCH)
    bulk_create_with_history(new, Place, _BATCH)
    for place, row in zip(places, rows, strict=True):
        place.id = row.pk


def _store_corridors(airport: Airport, draft: Draft, result: SaveResult) -> None:
    ids = {place.code: place.id for place in draft.places}
    spare = {row.pk: row for row in airport.corridors.all()}
    claimed = [spare.pop(corridor.id or 0, None) for corridor in draft.corridors]
    between: defaultdict[frozenset[int | None], list[Corridor]] = defaultdict(list)
    for row in spare.values():
        between[frozenset((row.origin_id, row.destination_id))].append(row)
    rows: list[Corridor] = []
    new: list[Corridor] = []
    changed: list[Corridor] = []
    for corridor, own in zip(draft.corridors, claimed, strict=True):
        origin, destination = ids[corridor.origin], ids[corridor.destination]
        alike = between[frozenset((origin, destination))]
        row = own or (spare.pop(alike.pop(0).pk) if alike else Corridor(airport=airport))
        rows.append(row)
        values = {name: getattr(corridor, name) for name in CORRIDOR_FIELDS}
        if _assign(row, origin_id=origin, destination_id=destination, **values):
            (changed if row.pk else new).append(row)
    result.created += len(new)
    result.updated += len(changed)
    result.unchanged += len(rows) - len(new) - len(changed)
    result.removed += len(spare)
    Corridor.objects.filter(pk__in=spare).delete()
    bulk_update_with_history(changed, Corridor, ["origin", "destination", *CORRIDOR_FIELDS], _BATCH)
    bulk_create_with_history(new, Corridor, _BATCH)
    for corridor, row in zip(draft.corridors, rows, strict=True):
        corridor.id = row.pk


def _assign(row: models.Model, **values: Any) -> bool:
    """Set the values, and return whether any is new."""
    differs = any(getattr(row, name) != value for name, value in values.items())
    for name, value in values.items():
        setattr(row, name, value)
    return differs
