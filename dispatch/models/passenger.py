from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from airports.models import Airport, Flight, MobilityChoice, Place

MOST_COMPANIONS = 9


class Passenger(models.Model):
    """One person's journey through the airport. The only record that says who they are."""

    class State(models.TextChoices):
        ACTIVE = "active", _("Needs help")
        FINISHED = "finished", _("Finished")
        CANCELLED = "cancelled", _("Cancelled")
        NO_SHOW = "no_show", _("No-show")
        DECLINED = "declined", _("Declined help")

    class Source(models.TextChoices):
        STAFF = "staff", _("Entered by staff")
        FILE = "file", _("Spreadsheet")
        MESSAGE = "message", _("Airline message")

    class Stopover(models.TextChoices):
        LEAVING = "leaving", _("To be brought out of the terminal")
        AWAY = "away", _("Starts afresh on coming back")

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="passengers")
    state = models.CharField(max_length=9, choices=State, default=State.ACTIVE)
    source = models.CharField(max_length=7, choices=Source, default=Source.STAFF)

    name = models.CharField(_("name"), max_length=200, blank=True)
    name_key = models.CharField(max_length=400, blank=True, editable=False)
    booking_reference = models.CharField(_("booking reference"), max_length=16, blank=True)
    seat = models.CharField(_("seat"), max_length=5, blank=True)
    codes = models.JSONField(_("service codes"), default=list, blank=True)
    notes = models.TextField(_("notes"), max_length=1000, blank=True)
    # A correction. If it is empty, the mobility follows from the codes.
    mobility = models.CharField(
        _("mobility"), max_length=5, choices=MobilityChoice, blank=True, default="", db_default=""
    )
    companions = models.PositiveSmallIntegerField(
        _("companions who need no help"),
        default=0,
        db_default=0,
        validators=[MaxValueValidator(MOST_COMPANIONS)],
    )
    # Passengers who travel together share this number, which is the id of one of them.
    party = models.PositiveBigIntegerField(null=True, blank=True, editable=False)
    erased_at = models.DateTimeField(null=True, blank=True, editable=False)

    inbound = models.ForeignKey(
        Flight, models.RESTRICT, null=True, blank=True, related_name="arriving_passengers"
    )
    outbound = models.ForeignKey(
        Flight, models.RESTRICT, null=True, blank=True, related_name="departing_passengers"
    )
    # Where to meet and where to go, if not the flight's gate or the nearest desk or baggage hall.
    origin = models.ForeignKey(Place, models.RESTRICT, null=True, blank=True, related_name="+")
    destination = models.ForeignKey(Place, models.RESTRICT, null=True, blank=True, related_name="+")

    notified_at = models.DateTimeField(_("first notice"))
    # When a passenger who is not on an arriving flight made themselves known, or will.
    present_at = models.DateTimeField(_("here since"), null=True, blank=True)
    # The deadline of a passenger whose flight is not on record.
    due_at = models.DateTimeField(_("needed by"), null=True, blank=True)
    # Set from drop-off at a gate until someone comes for them or their flight leaves.
    left_alone_at = models.DateTimeField(null=True, blank=True)
    attendance_waived = models.BooleanField(_("happy to wait alone"), default=False)
    # Set from a rebooking to another day until they are brought to that flight's gate.
    stopover = models.CharField(
        max_length=7, choices=Stopover, blank=True, default="", db_default=""
    )
    # Counts the replacements of their link. Only the latest link works.
    link_serial = models.PositiveIntegerField(default=0, db_default=0, editable=False)
    # After a change of many journeys: its cause, until this one's itinerary has been applied.
    to_follow = models.CharField(
        max_length=8, default="", db_default="", blank=True, editable=False
    )

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(
                fields=["airport", "notified_at"], condition=Q(erased_at=None), name="unerased"
            ),
            models.Index(fields=["airport"], condition=Q(state="active"), name="active_passengers"),
            models.Index(
                fields=["airport"], condition=~Q(to_follow=""), name="passengers_to_follow"
            ),
        ]

    def __str__(self) -> str:
        # Not the name: this text ends up in logs and in the admin's own history.
        return f"Passenger {self.pk}"

    @property
    def is_leaving(self) -> bool:
        return self.stopover == self.Stopover.LEAVING

    @property
    def is_away(self) -> bool:
        return self.stopover == self.Stopover.AWAY

    @property
    def comes_in_on(self) -> Flight | None:
        """The flight at which they are met, which is none once they have left the terminal."""
        return None if self.is_away else self.inbound

    @property
    def first_flight_is_off(self) -> bool:
        flight = self.comes_in_on or self.outbound
        return flight is not None and not flight.operates

    @property
    def may_turn_up_stranded(self) -> bool:
        """Whether their departure is cancelled or diverted, and they may still come for it."""
        awaited = self.state == self.State.ACTIVE and self.present_at is None
        return awaited and self.outbound_id is not None and self.first_flight_is_off
