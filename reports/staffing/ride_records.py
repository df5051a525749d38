"""What an airport's records add to a day of the second format: modes, lounges and zones."""

from typing import Any

from airports.models import Airport, Place, Vehicle
from airports.queries.terminal import Terminal
from airports.rules.transport import ON_FOOT, HandoverPlace, Mobility, Transport
from dispatch.models import Job, Shift
from dispatch.services.modes import Zones
from dispatch.simulation import day as days


class RideRecords:
    """Gives the further keys of each part of the day. `zero` is on the transport's clock."""

    def __init__(
        self, airport: Airport, terminal: Terminal, transport: Transport, zero: int
    ) -> None:
        self._terminal, self._transport, self._zero = terminal, transport, zero
        self._kinds = {kind.pk: kind for kind in airport.vehicle_kinds.all()}

    def day_keys(self) -> dict[str, Any]:
        people, chairs = self._transport.modes[ON_FOOT].capacity
        vehicles = {
            kind.name: days.Vehicle(
                passengers=kind.passengers, chairs=kind.chairs, skill=kind.skill or None
            )
            for kind in self._kinds.values()
        }
        on_foot = days.Capacity(passengers=people, chairs=min(chairs, people))
        return {"format": days.RIDES_FORMAT, "on_foot": on_foot, "vehicles": vehicles}

    def layout(self, on_foot: days.Layout) -> days.Layout:
        """Return the layout with its zones and handover places, and the vehicles' corridors."""
        terminal, corridors = self._terminal, []
        places = [
            filed.model_copy(update=self._place_keys(place, self._transport.handovers.get(at)))
            for at, (place, filed) in enumerate(zip(terminal.places, on_foot.places, strict=True))
        ]
        for corridor in terminal.corridors:
            drive = {k: v for k, v in corridor.drive.items() if k in self._transport.modes}
            if corridor.usable or (drive and not corridor.closed):
                filed = days.Corridor(
                    origin=terminal.place(corridor.origin_id).code,
                    destination=terminal.place(corridor.destination_id).code,
                    seconds=corridor.seconds if corridor.usable else None,
                    one_way=corridor.one_way,
                    drive=drive,
                )
                corridors.append(filed)
        return days.Layout(places=tuple(places), corridors=tuple(corridors))

    def job_keys(self, job: Job) -> dict[str, Any]:
        transfer_only = job.transfer_only and job.escorts_needed > 1
        return {"mobility": Mobility(job.mobility)} | _given(
            companions=job.companions, transfer_only=transfer_only
        )

    def shift_keys(self, shift: Shift, skills: tuple[str, ...]) -> dict[str, Any]:
        vehicle = _vehicle_of(shift)
        kind = self._kinds[vehicle.kind_id] if vehicle else None
        if kind and kind.skill and kind.skill not in skills:
            # An open shift's driver will hold it, and an escort may have lost it since the date.
            skills += (kind.skill,)
        zones = self.zone_keys(*filter(None, [shift, vehicle]))
        return _given(vehicle=kind and kind.name, skills=skills) | zones

    def zone_keys(self, *zoned: Shift | Vehicle) -> dict[str, Any]:
        bound_to, prefers = Zones.of(*((each.zones, each.bound_to_zones) for each in zoned))
        in_use = {place.zone for place in self._terminal.places if not place.retired}
        zones = tuple(sorted((bound_to or prefers) & in_use))
        return _given(zones=zones, bound_to_zones=bool(bound_to and zones))

    def _place_keys(self, place: Place, handover: HandoverPlace | None) -> dict[str, Any]:
        keys = {} if place.retired else _given(zone=place.zone)
        if handover:
            keys |= _given(handover=True, staffed=handover.staffed, capacity=handover.capacity)
            if handover.hours is not None:
                spans = ((opens - self._zero, end - self._zero) for opens, end in handover.hours)
                keys["hours"] = tuple((max(opens, 0), end) for opens, end in spans if end > 0)
        return keys


def _vehicle_of(shift: Shift) -> Vehicle | None:
    """A day has one mode for a whole shift: the last vehicle driven, or else the rostered one."""
    if presence := getattr(shift, "presence", None):
        return presence.vehicle or shift.vehicle
    return shift.vehicle if shift.vehicle and shift.vehicle.in_service else None


def _given(**keys: Any) -> dict[str, Any]:
    """Leave out the keys that have their default."""
    return {key: value for key, value in keys.items() if value}
