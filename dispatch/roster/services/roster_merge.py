"""Writing many shifts at once, so that doing it again changes nothing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from simple_history.utils import bulk_create_with_history

from airports.models import Airport, Place, Vehicle
from airports.queries.zones import zones_of
from airports.transactions.changes import changing
from dispatch.models import Break, Escort, Shift
from dispatch.roster.services.roster import change_shift, give_vehicle_if_free
from dispatch.rules.shift_hours import (
    LONGEST_SHIFT,
    BreakWindow,
    break_fits,
    days_later,
    refit_break,
)


@dataclass
class ShiftDraft:
    """A shift to add or update. A field that is None keeps the existing shift's value."""

    escort: Escort | None
    starts_at: datetime
    ends_at: datetime
    place: Place | None = None
    breaks: Sequence[BreakWindow] | None = None
    wanted_skills: Sequence[str] = ()
    line: int | None = None
    # An existing shift keeps its own, unless the field is among those `stated`.
    vehicle: Vehicle | None = None
    zones: Sequence[str] = ()
    bound_to_zones: bool = False
    stated: frozenset[str] = frozenset()

    @property
    def given(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in sorted(self.stated)}

    def overlaps(self, other: "ShiftDraft | Shift") -> bool:
        return self.starts_at < other.ends_at and other.starts_at < self.ends_at

    def same_hours(self, other: "ShiftDraft | Shift") -> bool:
        return (self.starts_at, self.ends_at) == (other.starts_at, other.ends_at)


@dataclass
class Merge:
    """The changes that put a list of drafts on the roster."""

    new: list[ShiftDraft] = field(default_factory=list)
    changed: list[tuple[Shift, ShiftDraft]] = field(default_factory=list)
    # Drafts that differ from a shift that has been started, which is left alone.
    too_late: list[ShiftDraft] = field(default_factory=list)
    removed: list[Shift] = field(default_factory=list)
    unchanged: int = 0
    # Shifts that were moved to hours in which their vehicle is taken.
    lost_vehicle: list[Shift] = field(default_factory=list)


def plan_merge(
    airport: Airport,
    drafts: Sequence[ShiftDraft],
    whole_days: Collection[tuple[int, date]] = (),
    *,
    keep_edits: bool = False,
) -> Merge:
    """Match drafts with the roster, writing nothing.

    A draft replaces a shift of its escort that it overlaps. On each (escort id, day) of
    `whole_days` the drafts are all that the escort works, so other shifts go.
    An open draft is not added again if its shift has since been filled or moved. With
    `keep_edits`, nor is any draft whose shift has been moved or given to someone else.
    """
    merge = Merge()
    edges = [edge for day in {day for _id, day in whole_days} for edge in airport.day_bounds(day)]
    edges += [edge for draft in drafts for edge in (draft.starts_at, draft.ends_at)]
    if not edges:
        return merge
    start, end = min(edges) - LONGEST_SHIFT, max(edges) + LONGEST_SHIFT
    rostered = _by_escort(_shifts_between(airport, start, end))

    moved = []
    for draft in drafts:
        shifts = _shifts_of(rostered, draft)
        # Open shifts with the same hours may differ in their vehicles.
        if alike := list(filter(draft.same_hours, shifts)):
            shift = next((each for each in alike if not _differs(each, draft)), alike[0])
            shifts.remove(shift)
            if _differs(shift, draft) and not _worked(shift):
                merge.changed.append((shift, draft))
            else:
                merge.unchanged += 1
        else:
            moved.append(draft)
    for draft in moved:
        shifts = _shifts_of(rostered, draft) if draft.escort else []
        clashes = [shift for shift in shifts if draft.overlaps(shift) and not shift.absent]
        if any(map(_worked, clashes)):
            merge.too_late.append(draft)
        elif clashes:
            merge.changed.append((clashes[0], draft))
            shifts.remove(clashes[0])
        else:
            merge.new.append(draft)
    merge.removed = [
        shift
        for escort_id, shifts in rostered.items()
        for shift in shifts
        if (escort_id, shift.starts_at.astimezone(airport.zone).date()) in whole_days
        and not (_worked(shift) or shift.absent or shift.covers_id)
    ]
    removed = {shift.pk for shift in merge.removed}
    spare = [s for shifts in rostered.values() for s in shifts if s.pk not in removed]
    new = _not_added_before(merge.new, spare, keep_edits)
    merge.unchanged += len(merge.new) - len(new)
    merge.new = new
    return merge


def _not_added_before(
    drafts: list[ShiftDraft], spare: list[Shift], keep_edits: bool
) -> list[ShiftDraft]:
    """Return the drafts that do not match an earlier version of one of the `spare` shifts."""
    unmatched = {shift.pk for shift in spare if not shift.covers_id}
    if not (unmatched and any(keep_edits or draft.escort is None for draft in drafts)):
        return drafts
    versions = Shift.history.filter(airport=spare[0].airport_id)
    used_to_be = defaultdict(list)
    for pk, *version in versions.filter(
        starts_at__range=(min(d.starts_at for d in drafts), max(d.starts_at for d in drafts))
    ).values_list("id", "escort", "starts_at", "ends_at"):
        used_to_be[tuple(version)].append(pk)
    new = []
    for draft in drafts:
        key = draft.escort and draft.escort.pk, draft.starts_at, draft.ends_at
        earlier = unmatched.intersection(used_to_be[key])
        if earlier and (keep_edits or draft.escort is None):
            unmatched.remove(min(earlier))
        else:
            new.append(draft)
    return new


def merge_shifts(
    airport: Airport, drafts: Sequence[ShiftDraft], whole_days: Collection[tuple[int, date]] = ()
) -> Merge:
    with changing(airport):
        merge = plan_merge(airport, drafts, whole_days)
        for shift in merge.removed:
            shift.delete()
        # Vehicles are put back once every shift has moved, since two may swap their hours.
        vehicles = {
            shift: vehicle
            for shift, draft in merge.changed
            if (vehicle := draft.given.get("vehicle", shift.vehicle))
        }
        for shift, draft in merge.changed:
            change_shift(
                shift,
                starts_at=draft.starts_at,
                ends_at=draft.ends_at,
                place=draft.place or shift.place,
                breaks=_breaks_within(shift, draft) if draft.breaks is None else draft.breaks,
                **draft.given | {"vehicle": None},
            )
        for shift, vehicle in vehicles.items():
            give_vehicle_if_free(shift, vehicle)
        merge.lost_vehicle = [shift for shift in vehicles if shift.vehicle is None]
        _create(airport, merge.new)
        return merge


def copy_week(airport: Airport, source: date, target: date) -> int:
    """Repeat the week from `source` in the week from `target`, and count the shifts added.

    Shifts keep their local times. Absences and their cover are not copied, a deactivated escort's
    shifts become open, and an escort who is already rostered at the time is skipped. A shift that
    was copied before and then filled, moved or reassigned is not added again. A copy has no
    vehicle if that is taken at the time.
    """
    start, end = airport.day_bounds(source)[0], airport.day_bounds(source + timedelta(6))[1]
    with changing(airport):
        shifts = _shifts_between(airport, start, end).filter(covers=None)
        zones = zones_of(airport)
        copies = [_copy(airport, shift, (target - source).days, zones) for shift in shifts]
        copies = [copy for copy in copies if copy.starts_at < copy.ends_at]
        new = plan_merge(airport, copies, keep_edits=True).new
        _create(airport, new)
        return len(new)


def _copy(airport: Airport, shift: Shift, days: int, zones: set[str]) -> ShiftDraft:
    def later(moment: datetime) -> datetime:
        return days_later(moment, days, airport.zone)

    escort = shift.escort if shift.escort and shift.escort.active else None
    draft = ShiftDraft(escort, later(shift.starts_at), later(shift.ends_at), shift.place)
    draft.wanted_skills, draft.vehicle = shift.wanted_skills, shift.vehicle
    draft.zones = sorted(zones.intersection(shift.zones))
    draft.bound_to_zones = shift.bound_to_zones and bool(draft.zones)
    breaks = [
        BreakWindow(later(b.earliest), later(b.latest), b.seconds) for b in shift.breaks.all()
    ]
    draft.breaks = [pause for pause in breaks if break_fits(pause, draft.starts_at, draft.ends_at)]
    return draft


def _create(airport: Airport, drafts: Sequence[ShiftDraft]) -> None:
    shifts = [
        Shift(
            airport=airport,
            escort=draft.escort,
            starts_at=draft.starts_at,
            ends_at=draft.ends_at,
            place=draft.place,
            wanted_skills=list(draft.wanted_skills),
            zones=list(draft.zones),
            bound_to_zones=draft.bound_to_zones,
        )
        for draft in drafts
    ]
    bulk_create_with_history(shifts, Shift, batch_size=500)
    for shift, draft in zip(shifts, drafts, strict=True):
        give_vehicle_if_free(shift, draft.vehicle)
    Break.objects.bulk_create(
        Break(shift=shift, **pause._asdict())
        for shift, draft in zip(shifts, drafts, strict=True)
        for pause in draft.breaks or ()
    )


def _shifts_between(airport: Airport, start: datetime, end: datetime) -> QuerySet[Shift]:
    shifts = airport.shifts.filter(starts_at__gte=start, starts_at__lt=end)
    return shifts.select_related("escort", "place", "presence", "vehicle__kind").prefetch_related(
        "breaks"
    )


def _by_escort(shifts: Iterable[Shift]) -> dict[int | None, list[Shift]]:
    grouped = defaultdict(list)
    for shift in shifts:
        grouped[shift.escort_id].append(shift)
    return grouped


def _shifts_of(rostered: dict[int | None, list[Shift]], draft: ShiftDraft) -> list[Shift]:
    """Return the shifts of a draft's escort. An unsaved escort has none."""
    if draft.escort is None:
        return rostered.get(None, [])
    return rostered.get(draft.escort.pk, []) if draft.escort.pk else []


def _worked(shift: Shift) -> bool:
    return hasattr(shift, "presence")


def _breaks(shift: Shift) -> list[BreakWindow]:
    return [BreakWindow(b.earliest, b.latest, b.seconds) for b in shift.breaks.all()]


def _differs(shift: Shift, draft: ShiftDraft) -> bool:
    other_breaks = draft.breaks is not None and list(draft.breaks) != _breaks(shift)
    other_values = any(getattr(shift, name) != value for name, value in draft.given.items())
    return other_breaks or other_values or draft.place not in (None, shift.place)


def _breaks_within(shift: Shift, draft: ShiftDraft) -> list[BreakWindow]:
    """Keep a moved shift's breaks, except any that its new hours are too short for."""
    hours = draft.starts_at, draft.ends_at
    moved = (refit_break(pause, *hours) for pause in _breaks(shift))
    return [pause for pause in moved if break_fits(pause, *hours)]
