from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from airports.models.airport import Airport, between

MOST_SEATS = 60
LONGEST_NAME = 40


class VehicleKind(models.Model):
    """A way to travel other than on foot. Each corridor lists the kinds that may use it."""

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="vehicle_kinds")
    name = models.CharField(_("name"), max_length=LONGEST_NAME)
    passengers = models.PositiveSmallIntegerField(
        _("passengers"), default=4, validators=between(1, MOST_SEATS)
    )
    chairs = models.PositiveSmallIntegerField(
        _("of whom in a wheelchair"), default=0, validators=between(0, MOST_SEATS)
    )
    skill = models.CharField(_("skill that its driver needs"), max_length=40, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.UniqueConstraint(fields=["airport", "name"], name="one_vehicle_kind_per_name"),
            models.CheckConstraint(
                condition=Q(chairs__lte=F("passengers")),
                name="no_more_chairs_than_passengers",
                violation_error_message=_("There cannot be more wheelchairs than passengers."),
            ),
        ]

    def __str__(self) -> str:
        return self.name


class Zoned(models.Model):
    """Something that works in some zones of the layout, by their names. None means anywhere."""

    zones = models.JSONField(_("zones"), default=list, db_default=[], blank=True)
    bound_to_zones = models.BooleanField(
        _("may not leave these zones"),
        default=False,
        db_default=False,
        help_text=_("Otherwise they are only preferred."),
    )

    class Meta:
        abstract = True


class Vehicle(Zoned):
    airport = models.ForeignKey(Airport, models.CASCADE, related_name="vehicles")
    kind = models.ForeignKey(
        VehicleKind, models.RESTRICT, related_name="vehicles", verbose_name=_("kind")
    )
    name = models.CharField(_("name"), max_length=LONGEST_NAME)
    in_service = models.BooleanField(_("in service"), default=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.UniqueConstraint(fields=["airport", "name"], name="one_vehicle_per_name")
        ]

    def __str__(self) -> str:
        return self.name
