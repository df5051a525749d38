from datetime import datetime, timedelta

from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from airports.models import Airport, Membership, Place, User, Vehicle, Zoned
from dispatch.models.amendable import Versioned


class EscortQuerySet(models.QuerySet["Escort"]):
    def suspended(self) -> "EscortQuerySet":
        """Return the escorts whose account is switched off, or has no role at their airport."""
        role = Membership.objects.filter(
            airport=OuterRef("airport"), user=OuterRef("user"), active=True
        )
        return self.filter(Q(user__is_active=False) | ~Exists(role), user__isnull=False)


class Escort(models.Model):
    """A member of staff. One without an account is dispatched by radio."""

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="escorts")
    user = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="escorts")
    name = models.CharField(_("name"), max_length=100)
    staff_number = models.CharField(_("staff number"), max_length=64, blank=True)
    skills = models.JSONField(_("skills"), default=list, blank=True)
    active = models.BooleanField(_("active"), default=True)

    objects = EscortQuerySet.as_manager()
    history = HistoricalRecords()

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.UniqueConstraint(fields=["airport", "user"], name="one_escort_per_account"),
            models.UniqueConstraint(
                fields=["airport", "staff_number"],
                condition=~Q(staff_number=""),
                name="one_escort_per_staff_number",
            ),
        ]

    def __str__(self) -> str:
        return self.name


class Shift(Zoned):
    """Hours on the roster. An open shift has no escort yet, and says which skills it wants."""

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="shifts")
    escort = models.ForeignKey(
        Escort, models.RESTRICT, null=True, blank=True, related_name="shifts"
    )
    starts_at = models.DateTimeField(_("start"))
    ends_at = models.DateTimeField(_("end"))
    place = models.ForeignKey(
        Place, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("starts at")
    )
    vehicle = models.ForeignKey(
        Vehicle,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="shifts",
        verbose_name=_("vehicle"),
    )
    wanted_skills = models.JSONField(_("skills wanted"), default=list, blank=True)
    absent = models.BooleanField(_("absent"), default=False)
    # The absent escort's shift for which this one stands in.
    covers = models.OneToOneField(
        "self", models.SET_NULL, null=True, blank=True, editable=False, related_name="cover"
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["starts_at", "id"]
        indexes = [models.Index(fields=["airport", "starts_at"])]
        constraints = [
            models.CheckConstraint(
                condition=Q(ends_at__gt=F("starts_at")),
                name="shift_ends_after_it_starts",
                violation_error_message=_("A shift must end after it starts."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.escort or _('Open shift')}, {self.starts_at:%Y-%m-%d %H:%M} UTC"


class Break(models.Model):
    """A break that must start within a window. The planner picks the moment."""

    shift = models.ForeignKey(Shift, models.CASCADE, related_name="breaks")
    earliest = models.DateTimeField(_("earliest start"))
    latest = models.DateTimeField(_("latest start"))
    seconds = models.PositiveIntegerField(_("seconds"))
    started_at = models.DateTimeField(null=True, blank=True)
    # Set with `started_at`, and brought forward if the escort comes back early.
    ends_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["earliest", "id"]

    def __str__(self) -> str:
        return f"{timedelta(seconds=self.seconds)} from {self.earliest:%H:%M} UTC"


class Presence(Versioned):
    """An escort's shift as it is worked: where they are, and what the plan has for them next.

    Between taps the position is estimated: at `place` from `place_at`, and from `leaves_at` on the
    shortest way to `heading`.
    """

    class Away(models.TextChoices):
        NOT_ACCEPTING = "not_accepting", _("Did not accept a job")
        SILENT = "silent", _("Phone is silent")
        UNABLE = "unable", _("Cannot go on working")
        DISPUTED = "disputed", _("Reports a passenger whom another escort has")

    class Task(models.TextChoices):
        JOB = "job", _("Job")
        BREAK = "break", _("Break")
        STANDBY = "standby", _("Stand by")

    shift = models.OneToOneField(Shift, models.CASCADE, primary_key=True)
    airport = models.ForeignKey(Airport, models.CASCADE, related_name="presences")
    escort = models.ForeignKey(Escort, models.CASCADE, related_name="presences")
    signed_in_at = models.DateTimeField()
    signed_out_at = models.DateTimeField(null=True, blank=True)
    # Empty for an escort who works by radio: nothing is then expected of a phone.
    last_seen_at = models.DateTimeField(null=True, blank=True)
    away = models.CharField(max_length=13, choices=Away, blank=True)
    break_until = models.DateTimeField(null=True, blank=True)
    vehicle = models.ForeignKey(
        Vehicle, models.RESTRICT, null=True, blank=True, related_name="presences"
    )

    place = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    place_at = models.DateTimeField()
    heading = models.ForeignKey(Place, models.RESTRICT, null=True, blank=True, related_name="+")
    leaves_at = models.DateTimeField(null=True, blank=True)

    next_task = models.CharField(max_length=7, choices=Task, blank=True)
    next_job = models.ForeignKey(
        "Job", models.SET_NULL, null=True, blank=True, related_name="next_for"
    )
    next_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["airport", "escort"],
                condition=Q(signed_out_at=None),
                name="on_one_shift_at_a_time",
            ),
            models.UniqueConstraint(
                fields=["vehicle"], condition=Q(signed_out_at=None), name="one_driver_per_vehicle"
            ),
        ]

    def __str__(self) -> str:
        return str(self.shift)

    def on_break(self, now: datetime) -> bool:
        return self.break_until is not None and now < self.break_until
