"""What each kind of event stores: ids, times and codes. Never a name, a need or free text.

A field that an old event lacks is read as its default, or else as "", {} or None.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any, ClassVar, Self, dataclass_transform, get_type_hints

# A job's field, without "_id" -> its old and new value. A place is given by its id.
Changes = Mapping[str, Sequence[Any]]

TYPES: dict[str, type["Fact"]] = {}


@dataclass_transform(kw_only_default=True)
class Fact:
    """Subclasses declare fields as a dataclass does. Only the fields that are given are stored."""

    kind: ClassVar[str] = ""
    _blanks: ClassVar[dict[str, Any]] = {}

    def __init_subclass__(cls, kind: str = "") -> None:
        cls._blanks = {
            name: getattr(cls, name, {str: "", Changes: {}}.get(hint))
            for name, hint in get_type_hints(cls).items()
            if name not in vars(Fact)
        }
        if kind:
            cls.kind, TYPES[kind] = kind, cls

    # Hidden from mypy, which would let a kind with no fields take any.
    if not TYPE_CHECKING:

        def __init__(self, **fields: Any) -> None:
            vars(self).update(fields)

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> Self:
        """Return the fact in an event's stored data. Keys that it does not declare are ignored."""
        fields = cls._blanks.items()
        return cls(**{name: _parse(name, data.get(name, blank)) for name, blank in fields})


def _parse(name: str, value: Any) -> Any:
    """JSON holds a time as text. The name of a time ends in "_at" or "_by", or is "until"."""
    if name == "changes":
        return {field: [_parse(field, each) for each in pair] for field, pair in value.items()}
    is_time = isinstance(value, str) and (name.endswith(("_at", "_by")) or name == "until")
    return datetime.fromisoformat(value) if is_time else value


# Fields that several kinds share.


class WithReason(Fact):
    why: str


class WithChanges(Fact):
    changes: Changes


class WithPlace(Fact):
    place: int | None


class WithStep(Fact):
    step: str


class WithAlert(Fact):
    alert: str


class TakenBack(WithReason):
    # The assignment's state. None where the whole team was relieved.
    was: str | None = None


# The kinds, in the order of `Event.Kind`.


class Requested(Fact, kind="requested"):
    ready_at: datetime | None
    due_at: datetime | None


class Changed(WithReason, WithChanges, kind="changed"):
    changes: Changes = {}
    # The names of the passenger's fields that changed.
    details: Sequence[str] = ()


class Corrected(WithChanges, kind="corrected"): ...


class PassengerHere(Fact, kind="passenger_here"): ...


class Offered(Fact, kind="offered"): ...


class Added(Fact, kind="added"): ...


class Accepted(Fact, kind="accepted"): ...


class Declined(TakenBack, kind="declined"): ...


class Withdrawn(TakenBack, kind="withdrawn"): ...


class TimedOut(TakenBack, kind="timed_out"): ...


class Arrived(WithPlace, kind="arrived"):
    # Given only if it is not the job's origin.
    place: int | None = None


class PickedUp(Fact, kind="picked_up"): ...


class Delivered(WithPlace, kind="delivered"): ...


class SetDown(WithPlace, kind="set_down"):
    # Staff at the place attend the passenger.
    staffed: bool = False


class Boarded(Fact, kind="boarded"): ...


class NoShow(WithReason, kind="no_show"): ...


class PassengerDeclined(WithReason, kind="passenger_declined"): ...


class AttendanceWaived(Fact, kind="attendance_waived"): ...


class CheckedOn(Fact, kind="checked_on"): ...


class Cancelled(WithReason, kind="cancelled"): ...


class Unserved(WithReason, kind="unserved"): ...


class Unfinished(WithReason, kind="unfinished"): ...


class HandedOver(WithPlace, kind="handed_over"): ...


class Resumed(Fact, kind="resumed"): ...


class Reopened(Fact, kind="reopened"):
    # The state in which the job was closed.
    was: str


class Undone(WithStep, kind="undone"): ...


class TapRefused(WithStep, WithReason, kind="tap_refused"): ...


class Pinned(Fact, kind="pinned"): ...


class Forbidden(Fact, kind="forbidden"): ...


class DirectiveLifted(Fact, kind="directive_lifted"): ...


class PrioritySet(Fact, kind="priority_set"):
    priority: int | None


class SignedIn(Fact, kind="signed_in"):
    shift: int | None


class SignedOut(Fact, kind="signed_out"):
    shift: int | None


class BreakStarted(Fact, kind="break_started"):
    until: datetime | None


class BreakEnded(Fact, kind="break_ended"): ...


class VehicleTaken(Fact, kind="vehicle_taken"):
    vehicle: int | None


class VehicleLeft(Fact, kind="vehicle_left"):
    vehicle: int | None
    broken_down: bool = False
    # Where the vehicle was left.
    place: int | None = None


class Located(WithPlace, kind="located"):
    radio: bool = False


class AlertRaised(WithAlert, kind="alert_raised"): ...


class AlertCleared(WithAlert, kind="alert_cleared"): ...


class LinkReplaced(Fact, kind="link_replaced"): ...


class Erased(Fact, kind="erased"): ...
