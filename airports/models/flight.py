from collections.abc import Mapping
from datetime import date, datetime, timedelta
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from airports import clock
from airports.models.access import User
from airports.models.airport import Airport
from airports.models.layout import Place

ON_TIME_WITHIN = timedelta(minutes=15)
# A date further ahead than this came from a wrong clock, and must not block every later update.
CLOCK_SKEW_SECONDS = 24 * 3600


class FlightQuerySet(models.QuerySet["Flight"]):
    def on_day(self, airport: Airport, day: date) -> "FlightQuerySet":
        """Keep the flights that are scheduled for a local day."""
        start, end = airport.day_bounds(day)
        return self.filter(scheduled_at__gte=start, scheduled_at__lt=end)


class Flight(models.Model):
    """One movement of an aircraft, in or out. Its times are at the gate: on or off chocks."""

    class Direction(models.TextChoices):
        ARRIVAL = "arrival", _("Arrival")
        DEPARTURE = "departure", _("Departure")

    class Status(models.TextChoices):
        SCHEDULED = "scheduled", _("Scheduled")
        CANCELLED = "cancelled", _("Cancelled")
        DIVERTED = "diverted", _("Diverted")

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="flights")
    direction = models.CharField(_("direction"), max_length=9, choices=Direction)
    number = models.CharField(_("flight number"), max_length=10)
    other_airport = models.CharField(_("from or to"), max_length=64, blank=True)
    status = models.CharField(_("status"), max_length=9, choices=Status, default=Status.SCHEDULED)
    scheduled_at = models.DateTimeField(_("scheduled"))
    estimated_at = models.DateTimeField(_("estimated"), null=True, blank=True)
    actual_at = models.DateTimeField(_("actual"), null=True, blank=True)
    gate = models.ForeignKey(Place, models.RESTRICT, null=True, blank=True, related_name="+")
    gate_text = models.CharField(_("gate as given"), max_length=64, blank=True)
    stand = models.ForeignKey(Place, models.RESTRICT, null=True, blank=True, related_name="+")
    stand_text = models.CharField(
        _("stand as given"), max_length=64, blank=True, default="", db_default=""
    )

    # {field: Unix time of its newest update}
    as_of = models.JSONField(default=dict, blank=True, editable=False)
    # {field: what the last file without dates of its own said}
    last_filed = models.JSONField(default=dict, blank=True, editable=False)

    objects = FlightQuerySet.as_manager()
    history = HistoricalRecords(excluded_fields=["as_of", "last_filed"])

    class Meta:
        ordering = ["scheduled_at", "id"]
        indexes = [models.Index(fields=["airport", "scheduled_at"])]

    def __str__(self) -> str:
        return self.number

    @property
    def best_time(self) -> datetime:
        return self.actual_at or self.estimated_at or self.scheduled_at

    @property
    def operates(self) -> bool:
        return self.status == self.Status.SCHEDULED

    @property
    def is_delayed(self) -> bool:
        return self.best_time - self.scheduled_at > ON_TIME_WITHIN

    @property
    def has_passengers(self) -> bool:
        """Whether any passenger or job, past or present, refers to it."""
        held = self.arriving_passengers, self.departing_passengers, self.jobs
        return any(records.exists() for records in held)

    @property
    def codeshares(self) -> list[str]:
        return sorted(entry.number for entry in self.numbers.all() if entry.number != self.number)

    @property
    def facts(self) -> tuple[object, ...]:
        """What jobs and screens depend on, for telling whether an update changed anything."""
        times = self.scheduled_at, self.estimated_at, self.actual_at
        places = self.gate_id, self.gate_text, self.stand_id, self.stand_text
        return *times, self.status, *places, self.other_airport

    def save_as(self, user: User | None) -> None:
        """Save, naming this user in the flight's history."""
        self._history_user = user
        self.save()

    def save_dates(self) -> None:
        """Save only `as_of` and `last_filed`, with no entry in the history."""
        Flight.objects.filter(pk=self.pk).update(as_of=self.as_of, last_filed=self.last_filed)

    def take(self, values: Mapping[str, Any], as_of: datetime | None) -> dict[str, Any]:
        """Set each value, unless its field has a newer update. Return those refused. Do not save.

        Each field has its own date, so a late update of the gate still counts after a newer update
        of the time. Values with no date count as the newest.
        """
        now = clock.to_seconds(clock.now())
        dated = clock.to_seconds(as_of) if as_of else None
        refused: dict[str, Any] = {}
        for name, value in values.items():
            differs = getattr(self, name) != value
            newest = self.as_of.get(name, 0)
            if dated and dated < newest and not dated <= now + CLOCK_SKEW_SECONDS < newest:
                refused |= {name: value} if differs else {}
            elif dated or differs:
                setattr(self, name, value)
                self.as_of = self.as_of | {name: dated or now}
        return refused


class FlightNumber(models.Model):
    """A number that finds a flight: its own, or a codeshare's."""

    flight = models.ForeignKey(Flight, models.CASCADE, related_name="numbers")
    number = models.CharField(max_length=10, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["flight", "number"], name="each_number_once")
        ]

    def __str__(self) -> str:
        return self.number
