from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from airports import clock
from airports.models.access import User
from airports.rules import standards

MOST_TARGETS = 3
LONGEST_TARGET = 240


def between(lowest: float, highest: float) -> list[Any]:
    return [MinValueValidator(lowest), MaxValueValidator(highest)]


@cache
def timezone_names() -> set[str]:
    """Leave out two files of the system's zone folder that name no place."""
    return available_timezones() - {"localtime", "Factory"}


def validate_timezone(name: str) -> None:
    if name not in timezone_names():
        raise ValidationError(
            _("“%(name)s” is not a time zone. Give one such as Europe/London."),
            params={"name": name},
        )


def validate_targets(contract: Any) -> None:
    """Require `{wait class: [[percent, minutes], ...]}`, with both figures rising."""
    if not isinstance(contract, dict) or not contract.keys() <= set(standards.WaitClass):
        classes = ", ".join(standards.WaitClass)
        raise ValidationError(_("Give targets for any of: %s.") % classes)
    for targets in contract.values():
        if not isinstance(targets, list) or not 1 <= len(targets) <= MOST_TARGETS:
            raise ValidationError(_("Give each group from 1 to %d targets.") % MOST_TARGETS)
        last_percent, last_minutes = 0.0, 0
        for target in targets:
            match target:
                case [int() | float() as percent, int() as minutes] if (
                    last_percent < percent <= 100 and last_minutes < minutes <= LONGEST_TARGET
                ):
                    last_percent, last_minutes = percent, minutes
                case _:
                    raise ValidationError(
                        _(
                            "A target is a share of up to 100%% and a wait of up to %d minutes, "
                            "and each must be greater in both than the one before."
                        )
                        % LONGEST_TARGET
                    )


class AirportQuerySet(models.QuerySet["Airport"]):
    def open_to(self, user: User, **membership: Any) -> "AirportQuerySet":
        """Return the airports at which the user has a role."""
        if user.is_superuser:
            return self.all()
        held = user.memberships.filter(active=True, **membership)
        return self.filter(pk__in=held.values("airport"))


class Airport(models.Model):
    """One escort service: an airport, or a terminal that is dispatched on its own."""

    class CostProfile(models.TextChoices):
        ECAC = "ecac", _("Meet the standard’s targets, then keep waits short")
        PAPER = "paper", _("Least total waiting")

    class Standard(models.TextChoices):
        ECAC = "ecac", _("ECAC Doc 30")
        UK_CAA = "uk_caa", _("UK CAA")
        CONTRACT = "contract", _("Our own contract")

    code = models.CharField(
        _("code"),
        max_length=16,
        unique=True,
        validators=[
            RegexValidator(
                r"\A[A-Z0-9][A-Z0-9_-]*\Z",
                _("Use capital letters, digits and hyphens: ORD, LHR-5."),
            )
        ],
    )
    name = models.CharField(_("name"), max_length=100)
    timezone = models.CharField(
        _("time zone"), max_length=64, default="UTC", validators=[validate_timezone]
    )

    walking_speed = models.FloatField(
        _("walking speed, metres a second"), default=1.3, validators=between(0.3, 3)
    )
    loaded_pace = models.FloatField(
        _("loaded pace"),
        default=2.0,
        validators=between(1, 5),
        help_text=_("How many times longer a walk takes with a passenger."),
    )
    passengers_on_foot = models.PositiveSmallIntegerField(
        _("passengers whom one escort takes on foot"),
        default=1,
        db_default=1,
        validators=between(1, 10),
    )
    chairs_on_foot = models.PositiveSmallIntegerField(
        _("of whom in a wheelchair"), default=1, db_default=1, validators=between(1, 2)
    )
    arrival_handling_seconds = models.PositiveIntegerField(
        _("handling an arrival, seconds"), default=300, validators=between(0, 7200)
    )
    departure_handling_seconds = models.PositiveIntegerField(
        _("handling a departure, seconds"), default=600, validators=between(0, 7200)
    )
    connection_handling_seconds = models.PositiveIntegerField(
        _("handling a connection, seconds"), default=300, validators=between(0, 7200)
    )
    boarding_handling_seconds = models.PositiveIntegerField(
        _("handling a boarding, seconds"), default=300, validators=between(0, 7200)
    )
    boarding_lead_minutes = models.PositiveIntegerField(
        _("boarding starts, minutes before departure"), default=35, validators=between(5, 120)
    )
    stay_until_boarding = models.BooleanField(
        _("escorts stay with every passenger until boarding"), default=False
    )
    prebooked_hours = models.PositiveIntegerField(
        _("notice that counts as pre-booked, hours"), default=36, validators=between(0, 168)
    )

    cost_profile = models.CharField(
        _("plan to"), max_length=5, choices=CostProfile, default=CostProfile.ECAC
    )
    standard = models.CharField(
        _("standard"), max_length=8, choices=Standard, default=Standard.ECAC
    )
    # {wait class: [[percent, minutes], ...]}. A class that is left out has ECAC's targets.
    contract_targets = models.JSONField(default=dict, blank=True)

    accept_seconds = models.PositiveIntegerField(
        _("time to accept a job, seconds"), default=120, validators=between(15, 1800)
    )
    silence_seconds = models.PositiveIntegerField(
        _("a phone counts as silent after, seconds"), default=300, validators=between(60, 3600)
    )
    retention_days = models.PositiveIntegerField(
        _("keep passengers’ details for, days"), default=30, validators=between(1, 3650)
    )

    dispatching = models.BooleanField(
        _("dispatching"), default=True, help_text=_("Off: the plan is no longer kept up to date.")
    )
    layout_version = models.PositiveIntegerField(default=0, editable=False)

    objects = AirportQuerySet.as_manager()
    history = HistoricalRecords(excluded_fields=["layout_version"])

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def clean(self) -> None:
        try:
            validate_targets(self.contract_targets)
        except ValidationError as error:
            raise ValidationError({"contract_targets": error}) from error
        if self.chairs_on_foot > self.passengers_on_foot:
            cause = _("There cannot be more wheelchairs than passengers.")
            raise ValidationError({"chairs_on_foot": cause})

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def targets(self) -> standards.Standard:
        """The targets of the standard in force."""
        if self.standard == self.Standard.UK_CAA:
            return standards.UK_CAA
        own = self.contract_targets if self.standard == self.Standard.CONTRACT else {}
        return {
            wait_class: tuple(standards.Target(*pair) for pair in own.get(wait_class, usual))
            for wait_class, usual in standards.ECAC.items()
        }

    def today(self) -> date:
        return clock.now().astimezone(self.zone).date()

    def day_bounds(self, day: date) -> tuple[datetime, datetime]:
        """Return the local midnights that start and end a day, in UTC so that they subtract."""
        start, end = (
            clock.from_seconds(clock.to_seconds(datetime.combine(midnight, time(), self.zone)))
            for midnight in (day, day + timedelta(days=1))
        )
        return start, end


class Revision(models.Model):
    """Counts an airport's changes. Writers lock this row, and screens watch its number."""

    airport = models.OneToOneField(Airport, models.CASCADE, primary_key=True)
    number = models.PositiveBigIntegerField(default=0)
    # The number of the last change that the plan could not have foreseen.
    urgent = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return str(self.number)
