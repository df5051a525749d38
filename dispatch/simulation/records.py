"""The vehicles, shifts, jobs and changes of a day. Times are whole seconds from its zero."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field

from airports.rules.transport import ON_FOOT, Mobility
from dispatch.rules.demand import USUAL_CHECK_IN_SECONDS
from dispatch.simulation.documents import Document, Name, Seconds, Whole

MAX_SEATS = 100

JobKind = Literal["arrival", "departure", "connection"]


class Capacity(Document):
    """What one escort on foot can take at once."""

    passengers: Annotated[Whole, Field(ge=1, le=MAX_SEATS)] = 1
    chairs: Annotated[Whole, Field(ge=1, le=MAX_SEATS)] = 1


class Vehicle(Document):
    """A kind of vehicle."""

    passengers: Annotated[Whole, Field(ge=1, le=MAX_SEATS)]
    chairs: Annotated[Whole, Field(ge=0, le=MAX_SEATS)]
    # What its drivers must hold.
    skill: Name | None = None


class Break(Document):
    earliest: Seconds
    latest: Seconds
    seconds: Seconds


class Escort(Document):
    """One shift."""

    id: Name
    place: Name
    start: Seconds
    end: Seconds | None = None
    skills: tuple[Name, ...] = ()
    breaks: tuple[Break, ...] = ()
    vehicle: Name | None = None
    # Where they would rather work or, if `bound_to_zones`, the only zones in which they may.
    zones: tuple[Name, ...] = ()
    bound_to_zones: bool = False

    @property
    def mode(self) -> str:
        return self.vehicle or ON_FOOT

    @property
    def bound_to(self) -> frozenset[str]:
        """The only zones in which they may work. None means any."""
        return frozenset(self.zones if self.bound_to_zones else ())


class Change(Document):
    """News about a job. Only the fields that were given count: `due: null` clears the deadline."""

    at: Seconds
    job: Name
    ready: Seconds | None = None
    due: Seconds | None = None
    origin: Annotated[Name | None, Field(alias="from")] = None
    destination: Annotated[Name | None, Field(alias="to")] = None
    cancelled: bool | None = None

    @property
    def updates(self) -> dict[str, Any]:
        """The new values, by the names of the job's fields."""
        given = {name: getattr(self, name) for name in self.model_fields_set - {"at", "job"}}
        return {name: new for name, new in given.items() if new is not None or name == "due"}


class Job(Document):
    id: Name
    kind: JobKind
    announced: Seconds
    ready: Seconds
    origin: Annotated[Name, Field(alias="from")]
    destination: Annotated[Name, Field(alias="to")]
    handling: Seconds = 0
    due: Seconds | None = None
    stay: bool = False
    prebooked: bool = True
    escorts: Annotated[Whole, Field(ge=1, le=2)] = 1
    skills: tuple[Name, ...] = ()
    cancelled: bool = False
    # For a boarding or a move: the job, earlier in the list, that first met the passenger.
    first_job: Name | None = None
    # For a booked departure: when the booking is known, though not when they will turn up.
    expected_from: Seconds | None = None
    mobility: Mobility = Mobility.CHAIR
    # Jobs with the same name travel together.
    party: Name | None = None
    # People who need no help, but a seat in a vehicle.
    companions: Annotated[Whole, Field(ge=0, le=MAX_SEATS)] = 0
    # The second escort is needed only for the transfer at the first pickup.
    transfer_only: bool = False

    @property
    def usual_check_in(self) -> int | None:
        """When a passenger who is expected before being announced is likeliest to turn up."""
        if self.expected_from is None or self.expected_from >= self.announced or self.due is None:
            return None
        return self.due - USUAL_CHECK_IN_SECONDS

    @property
    def is_attended(self) -> bool:
        """Whether the last escort stays until the flight leaves."""
        return self.stay and self.due is not None

    def changed(self, change: Change) -> Self:
        return self.model_copy(update=change.updates)
