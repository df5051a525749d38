from typing import Any, NoReturn, TypeVar

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from airports import clock
from airports.models import Airport, User
from dispatch.models.escort import Escort
from dispatch.models.job import Job
from dispatch.models.passenger import Passenger
from dispatch.rules.facts import TYPES, Fact

APPEND_ONLY = "Events are append-only."

OneKind = TypeVar("OneKind", bound=Fact)


class EventQuerySet(models.QuerySet["Event"]):
    def facts(self, of: type[OneKind]) -> list[OneKind]:
        """Return what the events of one kind say."""
        return [of.read(data) for data in self.filter(kind=of.kind).values_list("data", flat=True)]

    def update(self, **kwargs: Any) -> NoReturn:
        raise TypeError(APPEND_ONLY)

    def delete(self) -> NoReturn:
        raise TypeError(APPEND_ONLY)


class Event(models.Model):
    """Who did what, and when. It holds no name, need or free text, so it outlives an erasure."""

    class Kind(models.TextChoices):
        REQUESTED = "requested", _("Requested")
        CHANGED = "changed", _("Changed")
        CORRECTED = "corrected", _("Time corrected")
        PASSENGER_HERE = "passenger_here", _("Passenger is here")
        OFFERED = "offered", _("Offered")
        ADDED = "added", _("Added to the escort’s trip")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined by the escort")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        TIMED_OUT = "timed_out", _("No answer")
        ARRIVED = "arrived", _("Arrived")
        PICKED_UP = "picked_up", _("Picked up")
        DELIVERED = "delivered", _("Delivered")
        SET_DOWN = "set_down", _("Left for the next escort")
        BOARDED = "boarded", _("Boarded")
        NO_SHOW = "no_show", _("No-show")
        PASSENGER_DECLINED = "passenger_declined", _("Passenger declined help")
        ATTENDANCE_WAIVED = "attendance_waived", _("Passenger is happy to wait alone")
        CHECKED_ON = "checked_on", _("Passenger was checked on")
        CANCELLED = "cancelled", _("Cancelled")
        UNSERVED = "unserved", _("Closed without being met")
        UNFINISHED = "unfinished", _("Closed because nobody finished it")
        HANDED_OVER = "handed_over", _("Handed over under way")
        RESUMED = "resumed", _("Given back to the escort")
        REOPENED = "reopened", _("Reopened")
        UNDONE = "undone", _("Step undone")
        TAP_REFUSED = "tap_refused", _("Tap came too late or out of order")
        PINNED = "pinned", _("Pinned")
        FORBIDDEN = "forbidden", _("Forbidden")
        DIRECTIVE_LIFTED = "directive_lifted", _("Pin or ban lifted")
        PRIORITY_SET = "priority_set", _("Priority set")
        SIGNED_IN = "signed_in", _("Shift started")
        SIGNED_OUT = "signed_out", _("Shift ended")
        BREAK_STARTED = "break_started", _("Break started")
        BREAK_ENDED = "break_ended", _("Break ended")
        VEHICLE_TAKEN = "vehicle_taken", _("Vehicle taken")
        VEHICLE_LEFT = "vehicle_left", _("Vehicle left")
        LOCATED = "located", _("Position given")
        ALERT_RAISED = "alert_raised", _("Dispatcher alerted")
        ALERT_CLEARED = "alert_cleared", _("Alert cleared")
        LINK_REPLACED = "link_replaced", _("Passenger’s link replaced")
        ERASED = "erased", _("Passenger’s details erased")

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="events", db_index=False)
    kind = models.CharField(max_length=20, choices=Kind)
    at = models.DateTimeField(help_text="When it happened.")
    recorded_at = models.DateTimeField(
        default=clock.now, help_text="When the server heard: later for a tap made offline."
    )
    actor = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    job = models.ForeignKey(Job, models.RESTRICT, null=True, blank=True, related_name="events")
    escort = models.ForeignKey(
        Escort, models.RESTRICT, null=True, blank=True, related_name="events"
    )
    # Set only where there is no job to name the passenger.
    passenger = models.ForeignKey(
        Passenger, models.RESTRICT, null=True, blank=True, related_name="+", db_index=False
    )
    data = models.JSONField(default=dict, blank=True, encoder=DjangoJSONEncoder)

    objects = EventQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["airport", "recorded_at"]),
            models.Index(
                fields=["passenger"], condition=Q(passenger__isnull=False), name="passenger_events"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.title} at {self.at:%Y-%m-%d %H:%M:%S} UTC"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(APPEND_ONLY)
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(APPEND_ONLY)

    @property
    def fact(self) -> Fact:
        """The data, as the type of its kind. An unknown kind has no fields."""
        return TYPES.get(self.kind, Fact).read(self.data)

    @property
    def title(self) -> str:
        is_known = self.kind in TYPES
        return self.get_kind_display() if is_known else self.kind.replace("_", " ").capitalize()


class Alert(models.Model):
    """A problem for a dispatcher, shown until it is cleared."""

    class Kind(models.TextChoices):
        NOT_ACCEPTING = "not_accepting", _("Escort did not accept in time")
        SILENT = "silent", _("Escort’s phone is silent")
        ESCORT_HELP = "escort_help", _("Escort calls for help")
        PASSENGER_HELP = "passenger_help", _("Passenger asks for help")
        IMPOSSIBLE_CONNECTION = "impossible_connection", _("Connection cannot be made")
        FLIGHT_CANCELLED = "flight_cancelled", _("Flight cancelled with the passenger here")
        TAP_CONFLICT = "tap_conflict", _("Escort’s report conflicts: ask who has the passenger")
        OVERDUE = "overdue", _("Job is overdue: ask where the passenger is")
        UNABLE = "unable", _("Escort cannot go on working")
        PARTNER_MISSING = "partner_missing", _("Picked up without the second escort")
        MET_THOUGH_CANCELLED = (
            "met_though_cancelled",
            _("Picked up, though the request was cancelled"),
        )
        LONG_DELAY = "long_delay", _("Flight is hours late: ask what the passenger needs")
        RADIO_CHANGE = "radio_change", _("Tell the escort that the job has changed")
        RADIO_DROP = "radio_drop", _("Tell the escort to drop the job")
        NO_VEHICLE = "no_vehicle", _("Driver started on foot: the vehicle was not available")
        BROKEN_DOWN = "broken_down", _("Vehicle has broken down")
        NOT_FOUND = "not_found", _("Passenger was not at the handover place")
        CHECK_OVERDUE = "check_overdue", _("Check on a passenger in a lounge is overdue")

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="alerts")
    kind = models.CharField(max_length=21, choices=Kind)
    job = models.ForeignKey(Job, models.CASCADE, null=True, blank=True, related_name="alerts")
    escort = models.ForeignKey(Escort, models.CASCADE, null=True, blank=True, related_name="alerts")
    raised_at = models.DateTimeField(default=clock.now)
    cleared_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["airport"], condition=Q(cleared_at=None), name="open_alerts")
        ]

    def __str__(self) -> str:
        return self.get_kind_display()
