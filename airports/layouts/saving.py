"""Every change to a layout: checked, saved whole or not at all, and re-planned at once."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from airports.core.errors import Conflict
from airports.core.signals import layout_changed
from airports.layouts import checks, merge, storage
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.reach import cut_off
from airports.layouts.storage import SaveResult, load_layout
from airports.models import Airport, Corridor, Place
from airports.queries.terminal import Terminal, load_terminal, terminal_of
from airports.transactions.changes import changing

Part = TypeVar("Part", DraftPlace, DraftCorridor)


@dataclass
class LayoutChange:
    """What `layout_changed` sends, inside the change's transaction."""

    airport: Airport
    before: Draft
    after: Draft
    force: bool  # the user accepts that passengers are cut off
    old_terminal: Terminal | None = None  # the walks as they were

    @cached_property
    def removed(self) -> dict[int | None, DraftPlace]:
        kept = {place.id for place in self.after.places}
        return {place.id: place for place in self.before.places if place.id not in kept}

    @cached_property
    def removed_zones(self) -> set[str]:
        before, after = ({p.zone for p in draft.places} for draft in (self.before, self.after))
        return before - after - {""}

    @cached_property
    def newly_cut_off(self) -> dict[int | None, DraftPlace]:
        already = {place.id for place in cut_off(self.before)}
        return {place.id: place for place in cut_off(self.after) if place.id not in already}


def save_layout(
    airport: Airport, draft: Draft, *, version: int | None = None, force: bool = False
) -> SaveResult:
    """Replace the layout. Raise `Conflict` if `version` is given and is no longer current."""
    return edit_layout(airport, lambda _current: draft, version=version, force=force)


def edit_layout(
    airport: Airport,
    edit: Callable[[Draft], Draft],
    *,
    version: int | None = None,
    force: bool = False,
    kinds_changed: bool = False,
) -> SaveResult:
    """Save what `edit` makes of the layout as it is once the airport's lock is held.

    `kinds_changed` gives it a new version in any case, for a change to the kinds of vehicle.
    """
    with changing(airport), transaction.atomic():
        airport.refresh_from_db(fields=["layout_version"])
        if version is not None and version != airport.layout_version:
            raise Conflict(
                "stale_layout",
                _("Someone else has changed the layout since you opened it."),
                {"version": airport.layout_version},
            )
        before = load_layout(airport)
        after = edit(deepcopy(before))
        merge.keep_transport(after, before)
        if faults := checks.faults(after) + checks.unknown_vehicles(after, airport):
            raise ValidationError(faults)
        old_terminal = terminal_of(airport)
        result = storage.store(airport, after)
        if result.changed or kinds_changed:
            result.notes += _publish(LayoutChange(airport, before, after, force, old_terminal))
    return result


def _publish(change: LayoutChange) -> list[str]:
    """Raise the version, so that receivers see the new layout, and return their notes."""
    airport = change.airport
    Airport.objects.filter(pk=airport.pk).update(layout_version=F("layout_version") + 1)
    airport.layout_version += 1
    try:
        answers = layout_changed.send(Airport, change=change)
        storage.delete_unused(airport)
    except Exception:
        airport.layout_version -= 1
        raise
    finally:
        # What a receiver cached may be rolled back, and its version number given out again.
        load_terminal.cache_clear()
    return [note for _receiver, notes in answers for note in notes or ()]


def save_place(airport: Airport, place: Place | None, **values: Any) -> Place:
    """Add a place, or change these values of one."""
    saved = DraftPlace("")

    def edit(draft: Draft) -> Draft:
        nonlocal saved
        if place:
            saved = find_by_id(draft.places, place.pk)
        else:
            draft.places.append(saved)
        old, new = saved.code, values.get("code", saved.code)
        for corridor in draft.corridors:
            corridor.origin = new if corridor.origin == old else corridor.origin
            corridor.destination = new if corridor.destination == old else corridor.destination
        vars(saved).update(values)
        return draft

    edit_layout(airport, edit)
    return airport.places.get(code=saved.code)


def remove_place(place: Place, *, force: bool = False) -> SaveResult:
    def edit(draft: Draft) -> Draft:
        gone = find_by_id(draft.places, place.pk)
        draft.places.remove(gone)
        draft.corridors = [c for c in draft.corridors if gone.code not in c.ends]
        return draft

    return edit_layout(place.airport, edit, force=force)


def save_corridor(
    airport: Airport, corridor: Corridor | None, *, force: bool = False, **values: Any
) -> tuple[Corridor, SaveResult]:
    """Add a corridor, or change these values of one. Its ends are given as places."""
    saved = DraftCorridor("", "", 0)

    def edit(draft: Draft) -> Draft:
        nonlocal saved
        if corridor:
            saved = find_by_id(draft.corridors, corridor.pk)
        else:
            draft.corridors.append(saved)
        for name, value in values.items():
            is_end = isinstance(value, Place)
            setattr(saved, name, find_by_id(draft.places, value.pk).code if is_end else value)
        return draft

    result = edit_layout(airport, edit, force=force)
    return airport.corridors.get(pk=saved.id or 0), result


def set_closed(corridor: Corridor, closed: bool) -> tuple[Corridor, SaveResult]:
    """Close or reopen a corridor, even if that cuts passengers off."""
    return save_corridor(corridor.airport, corridor, force=True, closed=closed)


def remove_corridor(corridor: Corridor, *, force: bool = False) -> SaveResult:
    def edit(draft: Draft) -> Draft:
        draft.corridors.remove(find_by_id(draft.corridors, corridor.pk))
        return draft

    return edit_layout(corridor.airport, edit, force=force)


def find_by_id(parts: list[Part], part_id: int) -> Part:
    for part in parts:
        if part.id == part_id:
            return part
    raise Conflict("removed", _("That place or corridor is no longer part of the layout."))
