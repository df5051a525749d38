from datetime import datetime

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from airports.models import Airport, Place
from dispatch.models.amendable import Amendable
from dispatch.models.escort import Escort, Shift
from dispatch.models.job import Job
from dispatch.models.trip import Trip


class AssignmentQuerySet(models.QuerySet["Assignment"]):
    def open(self) -> "AssignmentQuerySet":
        return self.filter(ended_at=None)


class Assignment(Amendable):
    """One escort's part in one leg of a job, from the offer on.

    While it is open, its leg is the job's: from `job.origin` to `job.leg_end_id`. So the escorts
    of one job cannot have different legs.
    """

    class State(models.TextChoices):
        OFFERED = "offered", _("Offered")
        ACCEPTED = "accepted", _("On the way")
        ARRIVED = "arrived", _("At the meeting place")
        SERVING = "serving", _("With the passenger")
        DONE = "done", _("Done")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        TIMED_OUT = "timed_out", _("No answer")

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="assignments")
    job = models.ForeignKey(Job, models.CASCADE, related_name="assignments")
    escort = models.ForeignKey(Escort, models.RESTRICT, related_name="assignments")
    shift = models.ForeignKey(Shift, models.RESTRICT, related_name="assignments")
    trip = models.ForeignKey(
        Trip, models.RESTRICT, null=True, blank=True, related_name="assignments"
    )
    # Which of the job's legs this is, from 0.
    leg = models.PositiveSmallIntegerField(default=0, db_default=0)
    # Where the leg started and ended, or was to. Set when the assignment ends.
    origin = models.ForeignKey(Place, models.RESTRICT, null=True, blank=True, related_name="+")
    destination = models.ForeignKey(Place, models.RESTRICT, null=True, blank=True, related_name="+")
    driven = models.BooleanField(default=False, db_default=False)
    # The room that the passenger and their companions take up.
    people = models.PositiveSmallIntegerField(default=1, db_default=1)
    chairs = models.PositiveSmallIntegerField(default=1, db_default=1)
    # Which of the job's escorts this is, from 0: lets the database refuse one too many.
    slot = models.PositiveSmallIntegerField(default=0)
    state = models.CharField(max_length=9, choices=State, default=State.OFFERED)
    # Why this escort: a planner's `Reason` as [code, values]. Empty if a dispatcher chose.
    reason = models.JSONField(null=True, blank=True)

    offered_at = models.DateTimeField()
    leave_at = models.DateTimeField()
    accepted_at = models.DateTimeField(null=True, blank=True)
    arrived_at = models.DateTimeField(null=True, blank=True)
    picked_up_at = models.DateTimeField(null=True, blank=True)
    ended_at = models.DateTimeField(null=True, blank=True)

    objects = AssignmentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["airport", "escort"],
                condition=Q(ended_at=None, trip=None),
                name="one_job_per_escort",
            ),
            models.UniqueConstraint(
                fields=["airport", "escort", "job"],
                condition=Q(ended_at=None),
                name="one_part_per_escort_and_job",
            ),
            models.UniqueConstraint(
                fields=["job", "slot"], condition=Q(ended_at=None), name="one_escort_per_slot"
            ),
            # A driver has the first slot, and counts as the second escort too.
            models.UniqueConstraint(
                fields=["job"],
                condition=Q(ended_at=None) & (Q(slot=1) | Q(driven=True)),
                name="no_partner_for_a_driver",
            ),
            models.CheckConstraint(
                condition=Q(driven=False) | Q(slot=0), name="driver_has_the_first_slot"
            ),
            models.CheckConstraint(
                condition=Q(ended_at__isnull=False) | Q(origin=None, destination=None),
                name="open_assignment_has_the_leg_of_its_job",
            ),
        ]

    def __str__(self) -> str:
        return f"Assignment {self.pk}"

    @property
    def escorts_needed(self) -> int:
        """How many escorts pick the passenger up for this leg."""
        return self.job.escorts_for(driven=self.driven)

    @property
    def is_of_earlier_leg(self) -> bool:
        return self.leg < self.job.legs_done

    @property
    def was_taken_back(self) -> bool:
        return self.state in (self.State.WITHDRAWN, self.State.TIMED_OUT)

    @property
    def stage(self) -> "Assignment.State":
        """The state or, if the job was taken back, the state that the escort's taps reached."""
        if not self.was_taken_back:
            return self.State(self.state)
        if self.picked_up_at:
            return self.State.SERVING
        if self.arrived_at:
            return self.State.ARRIVED
        return self.State.ACCEPTED if self.accepted_at else self.State.OFFERED

    @property
    def progress(self) -> int:
        return PROGRESS[self.stage]

    @property
    def last_step_at(self) -> datetime:
        return max(
            filter(None, [self.offered_at, self.accepted_at, self.arrived_at, self.picked_up_at])
        )


# How far an escort has come with a job, so that two can be compared.
PROGRESS = {
    Assignment.State.DECLINED: 0,
    Assignment.State.OFFERED: 0,
    Assignment.State.ACCEPTED: 1,
    Assignment.State.ARRIVED: 2,
    Assignment.State.SERVING: 3,
    Assignment.State.DONE: 4,
}


class Directive(models.Model):
    """A standing order to the planner about one escort and one job. It ends at the pickup."""

    class Kind(models.TextChoices):
        PIN = "pin", _("Must do")
        FORBID = "forbid", _("Must not do")

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="directives")
    job = models.ForeignKey(Job, models.CASCADE, related_name="directives")
    escort = models.ForeignKey(Escort, models.CASCADE, related_name="directives")
    kind = models.CharField(max_length=6, choices=Kind)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["job", "escort"], name="one_directive_per_pair"),
        ]

    def __str__(self) -> str:
        return f"{self.escort}: {self.get_kind_display()} {self.job}"
