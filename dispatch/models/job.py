from datetime import datetime

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from airports.models import Airport, Flight, MobilityChoice, Place
from dispatch.models.amendable import Versioned
from dispatch.models.passenger import Passenger
from dispatch.rules import jobs as rules


class JobQuerySet(models.QuerySet["Job"]):
    def open(self) -> "JobQuerySet":
        return self.filter(closed_at=None)

    def in_journey(self) -> "JobQuerySet":
        """Return the jobs that make up the journey, in its order."""
        return self.filter(superseded=False).order_by("id")


class Job(Versioned):
    """One part of a journey: meet a passenger at one place and bring them to another."""

    class Kind(models.TextChoices):
        ARRIVAL = "arrival", _("Arrival")
        DEPARTURE = "departure", _("Departure")
        CONNECTION = "connection", _("Connection")
        BOARDING = "boarding", _("Boarding")
        MOVE = "move", _("Move")

    class State(models.TextChoices):
        EXPECTED = "expected", _("Booked, not here yet")
        WAITING = "waiting", _("To be met")
        UNDERWAY = "underway", _("Under way")
        ATTENDING = "attending", _("At the gate, attended")
        DONE = "done", _("Done")
        CANCELLED = "cancelled", _("Cancelled")
        NO_SHOW = "no_show", _("No-show")
        DECLINED = "declined", _("Declined help")
        UNSERVED = "unserved", _("Never met")

    class Priority(models.IntegerChoices):
        NORMAL = 0, _("Normal")
        HIGH = 1, _("High")
        URGENT = 2, _("Urgent")

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="jobs", db_index=False)
    passenger = models.ForeignKey(Passenger, models.CASCADE, related_name="jobs")
    # The arriving flight of an arrival or a connection, and otherwise the departing one.
    flight = models.ForeignKey(Flight, models.RESTRICT, null=True, blank=True, related_name="jobs")
    kind = models.CharField(max_length=10, choices=Kind)
    state = models.CharField(max_length=9, choices=State, default=State.WAITING)

    origin = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    destination = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    # The handover place to which the escorts who have the job now are to bring the passenger.
    via = models.ForeignKey(Place, models.RESTRICT, null=True, blank=True, related_name="+")
    gate_unknown = models.BooleanField(
        default=False, help_text="A central gate stands in for one that is not yet known."
    )
    announced_at = models.DateTimeField()
    ready_at = models.DateTimeField(help_text="The wait is measured from here.")
    due_at = models.DateTimeField(
        null=True, blank=True, help_text="Delivered after this, the flight is missed."
    )
    handling_seconds = models.PositiveIntegerField(default=0)
    stay = models.BooleanField(default=False, help_text="The escorts stay until boarding.")
    prebooked = models.BooleanField(default=False)
    escorts_needed = models.PositiveSmallIntegerField(default=1)
    skills = models.JSONField(default=list, blank=True)
    mobility = models.CharField(
        max_length=5,
        choices=MobilityChoice,
        default=MobilityChoice.CHAIR,
        db_default=MobilityChoice.CHAIR,
    )
    companions = models.PositiveSmallIntegerField(default=0, db_default=0)
    party = models.PositiveBigIntegerField(null=True, blank=True)
    transfer_only = models.BooleanField(
        default=False, db_default=False, help_text="The second escort is freed after the pickup."
    )
    priority = models.PositiveSmallIntegerField(choices=Priority, default=Priority.NORMAL)
    # When the job turned up at short notice: what standby places are learned from.
    sighted_at = models.DateTimeField(null=True, blank=True)

    estimated_pickup_at = models.DateTimeField(null=True, blank=True)
    estimated_delivery_at = models.DateTimeField(null=True, blank=True)
    # Why the job is late or unassigned: a planner's `Reason` as [code, values].
    cause = models.JSONField(null=True, blank=True)
    # Why the passenger shares, rides or goes by a handover place, in the same form.
    why_this_way = models.JSONField(null=True, blank=True)

    picked_up_at = models.DateTimeField(null=True, blank=True)
    delivered_at = models.DateTimeField(null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)

    # Under way: where the passenger last was, and when they leave it for the destination.
    last_place = models.ForeignKey(Place, models.RESTRICT, null=True, blank=True, related_name="+")
    last_place_at = models.DateTimeField(null=True, blank=True)
    handed_over_at = models.DateTimeField(
        null=True, blank=True, help_text="When an escort last left the job under way."
    )
    legs_done = models.PositiveSmallIntegerField(
        default=0, db_default=0, help_text="How many have ended at a handover place."
    )
    fetch_at = models.DateTimeField(
        null=True,
        blank=True,
        help_text="When a passenger who was left at a handover place, as planned, is to go on.",
    )
    deliver_by = models.DateTimeField(
        null=True, blank=True, help_text="Delivered after this, the passenger was held up."
    )
    superseded = models.BooleanField(
        default=False, db_default=False, help_text="Set aside because an earlier job was reopened."
    )

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["ready_at", "id"]
        indexes = [
            models.Index(fields=["airport", "ready_at"]),
            models.Index(
                fields=["airport", "ready_at"], condition=Q(closed_at=None), name="open_jobs"
            ),
            models.Index(
                fields=["airport", "sighted_at"],
                condition=Q(sighted_at__isnull=False),
                name="sighted_jobs",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["passenger"], condition=Q(closed_at=None), name="one_leg_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return f"Job {self.pk}"

    @property
    def before_pickup(self) -> bool:
        """Whether an escort is still to come, as one also is after a handover."""
        return self.state in (self.State.EXPECTED, self.State.WAITING)

    @property
    def meets_aircraft(self) -> bool:
        from_flight = self.kind in (self.Kind.ARRIVAL, self.Kind.CONNECTION) and self.flight_id
        return bool(from_flight) and self.handed_over_at is None

    @property
    def waits_since(self) -> datetime:
        """When the passenger began to wait for the escort who is still to come."""
        return self.fetch_at or self.handed_over_at or self.ready_at

    @property
    def leg_end_id(self) -> int:
        return self.via_id or self.destination_id

    @property
    def handling_first(self) -> bool:
        return rules.is_handling_first(self.kind, self.legs_done)

    def escorts_for(self, *, driven: bool) -> int:
        """Return how many escorts pick the passenger up for the present leg."""
        return rules.escorts_for_leg(
            self.escorts_needed,
            driven=driven,
            transfer_only=self.transfer_only,
            was_handed_over=self.handed_over_at is not None,
        )

    def skills_for(self, *, driven: bool) -> set[str]:
        """Return the skills that the present leg needs. A driver needs only the vehicle's."""
        return set() if driven else set(self.skills)
