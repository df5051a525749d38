"""Adds up whole journeys, waits at handover places, and how full the vehicles ran."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from reports.daily.figures import Durations, Rides, VehicleUse
from reports.daily.history import ReportLine
from reports.daily.legs import Leg
from reports.daily.terms import JobSet


def rides_of(lines: Sequence[ReportLine]) -> Rides | None:
    """Return None if each passenger had escorts of their own, on foot and all the way."""
    legs = [leg for line in lines for leg in line.legs]
    if not any(leg.vehicle or leg.shared or leg.left_at for leg in legs):
        return None
    served = [line for line in lines if JobSet.SERVED in line.shows]
    journeys, waits, by_kind = defaultdict(list), defaultdict(list), defaultdict(list)
    for line in served:
        if line.journey_seconds is not None:
            journeys[line.job.kind].append(line.journey_seconds)
    for leg in legs:
        if leg.left_in and leg.left_at and leg.fetched_at:
            waits[leg.left_in].append(max((leg.fetched_at - leg.left_at).total_seconds(), 0))
        if leg.vehicle:
            by_kind[leg.vehicle].append(leg)
    passengers: dict[int, list[Leg]] = defaultdict(list)
    for line in lines:
        passengers[line.passenger] += line.legs
    return Rides(
        driven=sum(any(leg.vehicle for leg in own) for own in passengers.values()),
        shared=sum(any(leg.shared for leg in own) for own in passengers.values()),
        handed_over=sum(any(leg.left_at for leg in own) for own in passengers.values()),
        journeys=_durations("all", [each for own in journeys.values() for each in own]),
        journeys_by_kind=[_durations(*each) for each in sorted(journeys.items())],
        handover_waits=_durations("all", [each for own in waits.values() for each in own]),
        handover_waits_by_place=[_durations(*each) for each in sorted(waits.items())],
        vehicles=[_vehicle_use(*each) for each in sorted(by_kind.items())],
    )


def _durations(key: str, seconds: Sequence[float]) -> Durations:
    if not seconds:
        return Durations(key=key, count=0)
    return Durations(
        key=key,
        count=len(seconds),
        mean_minutes=round(fmean(seconds) / 60, 2),
        longest_minutes=round(max(seconds) / 60, 2),
    )


def _vehicle_use(kind: str, legs: Sequence[Leg]) -> VehicleUse:
    trips = {leg.trip: leg for leg in legs}.values()
    aboard = sum(trip.most_aboard for trip in trips)
    return VehicleUse(
        key=kind,
        trips=len(trips),
        passengers=len(legs),
        mean_aboard=round(aboard / len(trips), 2),
        seats_filled=round(aboard / sum(trip.seats for trip in trips), 4),
        full_trips=sum(trip.most_aboard >= trip.seats for trip in trips),
    )
