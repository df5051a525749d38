from django.db import models
from django.db.models import F, Q

from airports.models import Airport, Place, Vehicle
from airports.rules.transport import Load
from dispatch.models.amendable import Amendable
from dispatch.models.escort import Escort, Shift


class Trip(Amendable):
    """What one escort does between being empty and being empty again.

    Its assignments say who is on it. `services.trips` keeps the rest in step with them.
    """

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="trips")
    escort = models.ForeignKey(Escort, models.RESTRICT, related_name="trips")
    shift = models.ForeignKey(Shift, models.RESTRICT, related_name="trips")
    vehicle = models.ForeignKey(
        Vehicle, models.RESTRICT, null=True, blank=True, related_name="trips"
    )

    most_people = models.PositiveSmallIntegerField(default=1)
    most_chairs = models.PositiveSmallIntegerField(default=1)
    # Of everyone who is aboard or still to be picked up.
    people = models.PositiveSmallIntegerField(default=0)
    chairs = models.PositiveSmallIntegerField(default=0)

    # Those still to make, in order: each a `rules.trips.Stop`, with its place's id and Unix times.
    stops = models.JSONField(default=list, blank=True)
    # The `rules.trips.TripPosition` from which the stops are timed.
    place = models.ForeignKey(Place, models.RESTRICT, related_name="+")
    place_at = models.DateTimeField()
    handled_seconds = models.PositiveIntegerField(null=True, blank=True)

    started_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["airport", "escort"],
                condition=Q(ended_at=None),
                name="one_open_trip_per_escort",
            ),
            models.CheckConstraint(
                condition=Q(people__lte=F("most_people"), chairs__lte=F("most_chairs")),
                name="load_within_capacity",
            ),
        ]

    def __str__(self) -> str:
        return f"Trip {self.pk}"

    @property
    def capacity(self) -> Load:
        return Load(self.most_people, self.most_chairs)
