from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from airports.models.airport import Airport, between


class MobilityChoice(models.TextChoices):
    """The labels of `rules.transport.Mobility`."""

    WALKS = "walks", _("Walks")
    RIDES = "rides", _("Is pushed, and can take a seat in a vehicle")
    CHAIR = "chair", _("Stays in the wheelchair")


class ServiceCode(models.Model):
    """What an IATA service code, such as WCHR, asks of this airport."""

    airport = models.ForeignKey(Airport, models.CASCADE, related_name="service_codes")
    code = models.CharField(_("code"), max_length=4)
    meaning = models.CharField(_("meaning"), max_length=100)
    escorts = models.PositiveSmallIntegerField(
        _("escorts"),
        default=1,
        validators=between(0, 2),
        help_text=_("0 makes the code a note for the escort."),
    )
    skills = models.JSONField(_("skills"), default=list, blank=True)
    needs_chair = models.BooleanField(_("needs a chair"), default=False)
    needs_boarding = models.BooleanField(_("needs help to board"), default=False)
    not_left_alone = models.BooleanField(_("may not be left alone"), default=False)
    mobility = models.CharField(
        _("mobility"),
        max_length=5,
        choices=MobilityChoice,
        blank=True,
        default="",
        db_default="",
        help_text=_("If not given: stays in the wheelchair if one is needed, and otherwise walks."),
    )
    transfer_only = models.BooleanField(
        _("the second escort is only for the transfer at the aircraft seat"),
        default=False,
        db_default=False,
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["airport", "code"], name="one_meaning_per_code")
        ]

    def __str__(self) -> str:
        return self.code
