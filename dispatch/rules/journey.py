"""All that an itinerary depends on, and the legs that it is made of. Places are ids."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple, Protocol

from airports.rules.transport import HandoverPlace, Mobility
from dispatch.rules.jobs import JobState, escorts_stay
from dispatch.rules.times import Rules


class Leg(NamedTuple):
    """One job that a passenger needs. The fields are those of the stored job."""

    kind: str
    origin_id: int
    destination_id: int
    ready_at: datetime
    state: str = JobState.WAITING
    flight_id: int | None = None
    gate_unknown: bool = False
    due_at: datetime | None = None
    handling_seconds: int = 0
    stay: bool = False
    prebooked: bool = False
    escorts_needed: int = 1
    skills: Sequence[str] = ()
    # The stored job that this leg is, or None if it needs a new one.
    id: int | None = None
    mobility: str = Mobility.CHAIR
    companions: int = 0
    party: int | None = None
    # The second escort is freed once the passenger is out of the aircraft seat.
    transfer_only: bool = False


class Lounge(NamedTuple):
    place_id: int
    facilities: HandoverPlace = HandoverPlace()


class Request(NamedTuple):
    """What a passenger has asked for, and what their service codes add up to."""

    notified_at: datetime
    # When a passenger who is not on an arriving flight turned up.
    present_at: datetime | None = None
    # Where to meet and where to go, if not the gate or the nearest desk or baggage hall.
    origin_id: int | None = None
    destination_id: int | None = None
    # Where a departing passenger is to wait on the way to the gate.
    lounge: Lounge | None = None
    # The deadline, if their flight is not on record.
    due_at: datetime | None = None
    # Their flight is on another day, so they are brought out of the terminal.
    is_leaving: bool = False
    escorts: int = 1
    skills: Sequence[str] = ()
    needs_boarding: bool = False
    not_left_alone: bool = False
    attendance_waived: bool = False
    mobility: str = Mobility.CHAIR
    companions: int = 0
    party: int | None = None
    # One escort, with `skills_apart_from_transfer`, is enough except at the aircraft seat.
    transfer_only: bool = False
    skills_apart_from_transfer: Sequence[str] = ()


class BookedFlight(NamedTuple):
    id: int
    # When it is at the gate here, or leaves it, as far as is known.
    time: datetime
    # When it was to leave its origin. Notice is counted up to this.
    published_departure: datetime
    gate_id: int | None = None
    operates: bool = True
    # The time is the actual one.
    has_moved: bool = False
    stand_id: int | None = None


class MappedPlace(Protocol):
    @property
    def pk(self) -> int: ...
    @property
    def kind(self) -> str: ...
    @property
    def handover(self) -> bool: ...
    @property
    def staffed(self) -> bool: ...


class PlaceMap(Protocol):
    """The layout. `airports.queries.terminal.Terminal` is one."""

    @property
    def central_gate(self) -> MappedPlace | None: ...
    @property
    def bus_gates(self) -> Mapping[int, MappedPlace]: ...
    def drive_seconds(self, place_id: int) -> int: ...
    def place(self, place_id: int) -> MappedPlace: ...
    def of_kind(self, *kinds: str) -> Sequence[MappedPlace]: ...
    def seconds(self, origin_id: int, destination_id: int) -> int: ...


class Settings(NamedTuple):
    handling_seconds: Mapping[str, int]
    boarding_lead: timedelta
    prebooked_notice: timedelta
    stay_until_boarding: bool = False
    rules: Rules = Rules()


class SoFar(NamedTuple):
    """What has happened so far."""

    now: datetime
    # Where the last finished job left the passenger.
    left_at_id: int | None = None
    # The start of a wait to board, if that wait has begun or begins with this drop-off.
    waits_to_board_since: datetime | None = None
    open_job: Leg | None = None
    is_picked_up: bool = False
    # Where all the finished jobs left them.
    delivered_to_ids: tuple[int, ...] = ()

    @property
    def taken_to_id(self) -> int | None:
        """The place to which a passenger who has been met was, or is being, taken."""
        if self.open_job and (self.is_picked_up or self.left_at_id):
            return self.open_job.destination_id
        return self.left_at_id


@dataclass(frozen=True, slots=True)
class Journey:
    request: Request
    inbound: BookedFlight | None
    outbound: BookedFlight | None
    layout: PlaceMap
    settings: Settings
    so_far: SoFar

    @property
    def escorts_stay(self) -> bool:
        """Whether the passenger must be attended while they wait for a flight."""
        return escorts_stay(
            has_flight=True,
            not_left_alone=self.request.not_left_alone,
            for_everyone=self.settings.stay_until_boarding,
            waived=self.request.attendance_waived,
        )
