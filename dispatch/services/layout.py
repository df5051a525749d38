"""Updates jobs, escorts and shifts after a change of layout."""

import math
from collections.abc import Iterable, Mapping

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from airports import clock
from airports.core.errors import Conflict
from airports.layouts.draft import DraftPlace
from airports.layouts.reach import cut_off
from airports.layouts.saving import LayoutChange
from airports.queries.terminal import Terminal, terminal_of
from airports.queries.transport import transport_of
from dispatch.models import Job, Passenger, Presence, Shift
from dispatch.rules.jobs import Why
from dispatch.services import carrying, itinerary_batches, set_downs, shift_vehicles, trips


def apply_layout_change(change: LayoutChange) -> list[str]:
    """Refuse what would strand passengers, and move escorts off the places that are gone."""
    shift_vehicles.drop_zones(change.airport, change.removed_zones)
    _reroute_passengers(change)
    waiting = _left_at(change)
    if _has_other_places(change) or _has_other_drives(change):
        # First, since a job to a desk or baggage hall that is gone may simply use another.
        places = [*change.removed, *change.newly_cut_off]
        there = Job.objects.open().filter(Q(origin__in=places) | Q(destination__in=places))
        hit = change.airport.passengers.filter(pk__in=there.values("passenger"))
        itinerary_batches.apply_now(change.airport, hit, why=Why.SETTINGS)
        itinerary_batches.apply_for_everyone(change.airport)
    else:
        _follow_lounges(change)
    jobs = list(Job.objects.open().filter(airport=change.airport))
    if needed := _jobs_at(jobs, change.removed):
        message = ngettext(
            "%(count)d open job needs %(places)s. Finish, move or cancel it first.",
            "%(count)d open jobs need %(places)s. Finish, move or cancel them first.",
            len(needed),
        )
        raise Conflict("place_in_use", _fill(message, needed), {"jobs": list(needed)})
    notes = []
    if stranded := _jobs_at(jobs, change.newly_cut_off):
        message = ngettext(
            "%(count)d open job has no step-free way to or from %(places)s.",
            "%(count)d open jobs have no step-free way to or from %(places)s.",
            len(stranded),
        )
        notes.append(_fill(message, stranded))
    if waiting:
        message = ngettext(
            "%(count)d passenger is waiting at %(places)s, which this removes.",
            "%(count)d passengers are waiting at %(places)s, which this removes.",
            len(waiting),
        )
        notes.append(_fill(message, waiting))
    if notes and not change.force:
        raise Conflict("strands_jobs", " ".join(notes), {"jobs": [*stranded, *waiting]})
    if change.removed:
        _move_escorts(change)
        _clear_starting_places(change)
    set_downs.follow_layout(change.airport)
    return notes


def _follow_lounges(change: LayoutChange) -> None:
    """Update the journeys of those who asked for a lounge, whose hours or staff may differ now."""
    asked = change.airport.passengers.filter(
        state=Passenger.State.ACTIVE, outbound__isnull=False, destination__isnull=False
    )
    if ids := list(asked.values_list("pk", flat=True)):
        itinerary_batches.apply_or_mark(change.airport, ids, why=Why.SETTINGS)


def _reroute_passengers(change: LayoutChange) -> None:
    """Time each walk under way afresh, from where it had got to on the old layout."""
    airport = change.airport

    def instead_of(place_id: int) -> int:
        gone = change.after.places and change.removed.get(place_id)
        return (gone and _nearest(change.after.places, gone).id) or place_id

    Job.objects.open().filter(airport=airport, via__in=change.removed).update(via=None)
    # With a transport, a job's times come from its trip.
    walking = Job.objects.none() if transport_of(airport) else Job.objects.open()
    for job in walking.filter(airport=airport, state=Job.State.UNDERWAY):
        here = carrying.locate(airport, job, clock.now(), change.old_terminal)
        here = here._replace(place_id=instead_of(here.place_id))
        walk = carrying.setting_off(airport, here, job.destination_id)
        if here.place_id == job.destination_id and job.estimated_delivery_at:
            # They should be there by now, and being overdue runs from the old estimate.
            walk["estimated_delivery_at"] = job.estimated_delivery_at
        if walk["estimated_delivery_at"] == job.estimated_delivery_at:
            # No news, so the version stays and no phone fetches its card.
            Job.objects.filter(pk=job.pk).update(**walk)
        else:
            job.amend(**walk)
    trips.reroute(airport, change.old_terminal or terminal_of(airport), instead_of)


def _has_other_places(change: LayoutChange) -> bool:
    before, after = (
        {(place.id, place.kind) for place in draft.places if place.kind != "junction"}
        for draft in (change.before, change.after)
    )
    return before != after or bool(change.newly_cut_off)


def _has_other_drives(change: LayoutChange) -> bool:
    def drives(terminal: Terminal) -> set[tuple[int, int, int]]:
        return {
            (pk, gate.pk, terminal.drive_seconds(pk)) for pk, gate in terminal.bus_gates.items()
        }

    old = change.old_terminal
    return old is not None and drives(old) != drives(terminal_of(change.airport))


def _jobs_at(jobs: Iterable[Job], places: Mapping[int | None, DraftPlace]) -> dict[int, list[str]]:
    """Return, by job, the codes of those places that it has still to visit."""
    found = {}
    for job in jobs:
        ahead = [job.origin_id, job.destination_id] if job.before_pickup else [job.destination_id]
        if codes := [places[place].code for place in ahead if place in places]:
            found[job.pk] = codes
    return found


def _left_at(change: LayoutChange) -> dict[int, list[str]]:
    """Return, by the job that brought them, the removed place at which each passenger waits."""
    if not change.removed:
        return {}
    deliveries = Job.objects.in_journey().filter(
        airport=change.airport,
        state=Job.State.DONE,
        passenger__state=Passenger.State.ACTIVE,
        passenger__left_alone_at__isnull=False,
    )
    latest = {job.passenger_id: job for job in deliveries}
    return _jobs_at(latest.values(), change.removed)


def _fill(message: str, jobs: dict[int, list[str]]) -> str:
    codes = sorted({code for codes in jobs.values() for code in codes})
    return message % {"count": len(jobs), "places": ", ".join(codes)}


def _move_escorts(change: LayoutChange) -> None:
    outside = {place.id for place in cut_off(change.after)}
    outside.update(terminal_of(change.airport).bus_gates)
    remaining = [place for place in change.after.places if place.id not in outside]
    for presence in Presence.objects.filter(
        Q(place__in=change.removed) | Q(heading__in=change.removed),
        airport=change.airport,
        signed_out_at=None,
    ):
        if not remaining:
            raise Conflict("place_in_use", _("Escorts are on duty, so the layout needs a place."))
        if gone := change.removed.get(presence.place_id):
            presence.place = change.airport.places.get(code=_nearest(remaining, gone).code)
        if presence.heading_id in change.removed:
            presence.heading = presence.leaves_at = None
        presence.version += 1
        presence.save()


def _nearest(places: list[DraftPlace], to: DraftPlace) -> DraftPlace:
    return min(places, key=lambda place: math.dist(place.point, to.point))


def _clear_starting_places(change: LayoutChange) -> None:
    """Shifts still to be worked start at the airport's usual place instead."""
    coming = Shift.objects.filter(place__in=change.removed, ends_at__gt=clock.now(), presence=None)
    for shift in coming:
        shift.place = None
        shift.save(update_fields=["place"])
