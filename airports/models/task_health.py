from datetime import timedelta

from django.db import models

from airports import clock
from airports.models.airport import Airport


class TaskFailureQuerySet(models.QuerySet["TaskFailure"]):
    def lasting(self) -> "TaskFailureQuerySet":
        """Return the tasks that have failed at least three times in a row, last within an hour."""
        return self.filter(times__gte=3, last_at__gt=clock.now() - timedelta(hours=1))


class TaskFailure(models.Model):
    """Recurring work whose last run failed. Its next success deletes this."""

    task = models.CharField(max_length=200)
    airport = models.ForeignKey(Airport, models.CASCADE, null=True, blank=True, related_name="+")
    # Never the error's text, which may quote a passenger.
    error_type = models.CharField(max_length=200)
    times = models.PositiveIntegerField(default=1, help_text="Failures in a row.")
    first_at = models.DateTimeField()
    last_at = models.DateTimeField()

    objects = TaskFailureQuerySet.as_manager()

    class Meta:
        ordering = ["first_at", "task"]

    def __str__(self) -> str:
        return f"{self.task}: {self.error_type}"


class Heartbeat(models.Model):
    """One row: when the dispatch sweep last ran. It shows that beat, broker and worker run."""

    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Heartbeat at {self.at}"
