from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from airports.models.airport import Airport, between
from airports.rules.layout_limits import (
    MAX_CODE_LENGTH,
    MAX_CORRIDOR_SECONDS,
    MAX_METRES,
    MAX_NAME_LENGTH,
)


class Place(models.Model):
    """A point of the terminal. One that jobs have used is retired, never deleted."""

    class Kind(models.TextChoices):
        GATE = "gate", _("Gate")
        STAND = "stand", _("Remote stand")
        DESK = "desk", _("Desk")
        BAGGAGE = "baggage", _("Baggage hall")
        KERB = "kerb", _("Kerb")
        SECURITY = "security", _("Security")
        LIFT = "lift", _("Lift")
        LOUNGE = "lounge", _("Lounge")
        JUNCTION = "junction", _("Junction")
        OTHER = "other", _("Other")

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="places")
    code = models.CharField(_("code"), max_length=MAX_CODE_LENGTH)
    name = models.CharField(_("name"), max_length=MAX_NAME_LENGTH, blank=True)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    x = models.FloatField(_("metres east"), default=0)
    y = models.FloatField(_("metres north"), default=0)
    level = models.SmallIntegerField(_("level"), default=0)
    aliases = models.JSONField(_("aliases"), default=list, blank=True)
    retired = models.BooleanField(_("retired"), default=False)
    zone = models.CharField(_("zone"), max_length=40, blank=True, default="", db_default="")

    handover = models.BooleanField(
        _("passengers may be left here for the next escort"), default=False, db_default=False
    )
    # The rest counts only for a handover place.
    staffed = models.BooleanField(_("staffed"), default=False, db_default=False)
    capacity = models.PositiveSmallIntegerField(
        _("holds, people"), null=True, blank=True, validators=between(1, 1000)
    )
    # Local times. With neither, it is always open.
    opens_at = models.TimeField(_("opens"), null=True, blank=True)
    closes_at = models.TimeField(_("closes"), null=True, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["airport", "code"], name="one_place_per_code")
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def label(self) -> str:
        """What people call the place: a gate by its number, the rest by name."""
        return self.code if self.kind == self.Kind.GATE else self.name or self.code


class Corridor(models.Model):
    """A way between two places."""

    class Kind(models.TextChoices):
        WALKWAY = "walkway", _("Walkway")
        RAMP = "ramp", _("Ramp")
        LIFT = "lift", _("Lift")
        SHUTTLE = "shuttle", _("Shuttle")
        STAIRS = "stairs", _("Steps or escalator")

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="corridors")
    origin = models.ForeignKey(Place, models.CASCADE, related_name="+")
    destination = models.ForeignKey(Place, models.CASCADE, related_name="+")
    seconds = models.PositiveIntegerField(
        _("seconds with an empty chair"),
        validators=between(1, MAX_CORRIDOR_SECONDS),
    )
    one_way = models.BooleanField(_("one way"), default=False)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.WALKWAY)
    closed = models.BooleanField(_("closed"), default=False)
    estimated = models.BooleanField(_("an estimate, to be checked"), default=False)
    walkable = models.BooleanField(_("may be walked"), default=True, db_default=True)
    # {name of a kind of vehicle that may use it: seconds}
    drive = models.JSONField(_("seconds by vehicle"), default=dict, db_default={}, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.origin} {'→' if self.one_way else '↔'} {self.destination}"

    @property
    def usable(self) -> bool:
        """Whether a wheelchair can be pushed along it now."""
        return self.is_step_free_walk and not self.closed

    @property
    def is_step_free_walk(self) -> bool:
        return self.walkable and self.kind != self.Kind.STAIRS


class MapOrigin(models.Model):
    """Where x = y = 0 lies on the globe, for a layout that came from a map."""

    airport = models.OneToOneField(Airport, models.CASCADE, primary_key=True, related_name="+")
    latitude = models.FloatField()
    longitude = models.FloatField()

    def __str__(self) -> str:
        return f"{self.latitude}, {self.longitude}"


class FloorPlan(models.Model):
    """A picture to draw the layout over, placed by its top left corner and its width."""

    airport = models.OneToOneField(Airport, models.CASCADE, primary_key=True, related_name="+")
    # In the database, so that every server has it and a backup holds it.
    image = models.BinaryField()
    aspect = models.FloatField(help_text="Height divided by width.")
    x = models.FloatField(_("metres east"), validators=between(-MAX_METRES, MAX_METRES))
    y = models.FloatField(_("metres north"), validators=between(-MAX_METRES, MAX_METRES))
    width = models.FloatField(_("width, metres"), validators=between(1, MAX_METRES))
    uploaded_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Floor plan of {self.airport}"
