from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from airports.models import Airport, Flight, User
from dispatch.models.passenger import Passenger


class MessageQuerySet(models.QuerySet["Message"]):
    def in_inbox(self) -> "MessageQuerySet":
        return self.filter(state__in=[Message.State.PROBLEM, Message.State.WAITING])


class Message(models.Model):
    """An airline's message as it came, or a request that came before its flight.

    Only `text` holds personal data: the causes in `problems` never quote it.
    """

    class Kind(models.TextChoices):
        PAL = "PAL", "PAL"
        CAL = "CAL", "CAL"
        PSM = "PSM", "PSM"
        MVT = "MVT", "MVT"
        MVA = "MVA", "MVA"
        DIV = "DIV", "DIV"
        REQUEST = "request", _("Request")
        UNKNOWN = "unknown", _("Unknown")

    class State(models.TextChoices):
        APPLIED = "applied", _("Applied")
        WAITING = "waiting", _("Waiting")
        PROBLEM = "problem", _("Needs attention")
        DISMISSED = "dismissed", _("Dismissed")

    LISTS = (Kind.PAL, Kind.CAL, Kind.PSM)

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="messages", db_index=False)
    kind = models.CharField(max_length=7, choices=Kind, default=Kind.UNKNOWN)
    state = models.CharField(max_length=9, choices=State, default=State.PROBLEM)
    text = models.TextField(_("message"), blank=True)
    # Of the text as it first came, so that a repeat is known even after a correction by staff.
    digest = models.CharField(max_length=64, blank=True, editable=False)
    # [{"line": 4, "cause": "..."}]
    problems = models.JSONField(default=list, blank=True)

    flight_number = models.CharField(max_length=10, blank=True)
    flight = models.ForeignKey(
        Flight, models.SET_NULL, null=True, blank=True, related_name="messages"
    )
    # The flight numbers whose appearance makes it worth trying again.
    awaited = models.JSONField(default=list, blank=True)
    # True from when one of those flights appears until the message has been retried.
    to_retry = models.BooleanField(default=False, db_default=False, editable=False)
    passengers = models.ManyToManyField(Passenger, blank=True, related_name="messages")

    received_at = models.DateTimeField()
    received_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    repeats = models.PositiveIntegerField(default=0)
    # The last time that staff corrected, retried or dismissed it.
    handled_at = models.DateTimeField(null=True, blank=True)
    handled_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

    objects = MessageQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["airport", "received_at"]),
            models.Index(fields=["airport", "digest"]),
            # Not partial: SQLite cannot match a partial index to a list of bound parameters.
            models.Index(fields=["airport", "state"], name="inbox"),
        ]

    def __str__(self) -> str:
        return f"Message {self.pk}"

    def conclude(self, **values: Any) -> None:
        """Save those of these values that are new."""
        changed = [name for name, value in values.items() if getattr(self, name) != value]
        for name in changed:
            setattr(self, name, values[name])
        self.save(update_fields=changed)


class Listing(models.Model):
    """What a flight's lists last said of a passenger, so that only their changes are passed on."""

    flight = models.ForeignKey(Flight, models.CASCADE, related_name="listings", db_index=False)
    passenger = models.ForeignKey(Passenger, models.CASCADE, related_name="listings")
    # Hashes: `person` of the name as listed, which staff may change, and `details` of the rest.
    person = models.CharField(max_length=64)
    details = models.CharField(max_length=64, blank=True)
    codes = models.JSONField(default=list, blank=True)
    connection = models.ForeignKey(Flight, models.SET_NULL, null=True, blank=True, related_name="+")
    withdrawn = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["flight", "person"], name="listed_once")]

    def __str__(self) -> str:
        return f"Listing {self.pk}"
