from collections.abc import Iterator
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from airports import clock
from airports.core.text import Text
from airports.core.wait_classes import WAIT_CLASSES
from airports.models import Airport, ServiceCode
from airports.models.airport import LONGEST_TARGET, MOST_TARGETS, timezone_names, validate_targets
from airports.rules.standards import WaitClass
from airports.web.editing import EditForm
from airports.web.forms import SkillsField

SETTING_GROUPS = {
    _("Airport"): ["name", "timezone", "retention_days", "dispatching"],
    _("Paces"): ["walking_speed", "loaded_pace"],
    _("Sharing on foot"): ["passengers_on_foot", "chairs_on_foot"],
    _("Handling"): [
        "arrival_handling_seconds",
        "departure_handling_seconds",
        "connection_handling_seconds",
        "boarding_handling_seconds",
    ],
    _("Boarding"): ["boarding_lead_minutes", "stay_until_boarding"],
    _("Escorts’ phones"): ["accept_seconds", "silence_seconds"],
}


def zone_choices() -> list[tuple[str, str]]:
    return [("", "—"), *((name, name.replace("_", " ")) for name in sorted(timezone_names()))]


class NewAirportForm(forms.Form):
    code = forms.CharField(
        label=_("Code"),
        max_length=16,
        help_text=_("Its IATA code, such as ORD, or ORD-3 for a terminal that is run on its own."),
    )
    name = forms.CharField(label=_("Name"), max_length=100, required=False)
    timezone = forms.ChoiceField(label=_("Time zone"), choices=zone_choices)


class AirportForm(EditForm, forms.ModelForm):
    """Asks before another time zone changes the times that shifts and flights show."""

    def clean(self) -> None:
        super().clean()
        if (zone := self.cleaned_data.get("timezone", "")) in timezone_names():
            self._ask_about_moved_times(ZoneInfo(zone))

    def _ask_about_moved_times(self, zone: ZoneInfo) -> None:
        airport, now = self.instance, clock.now()
        if zone.key == airport.timezone:
            return
        starts = airport.shifts.filter(ends_at__gt=now).values_list("starts_at", flat=True)
        flights = airport.flights.filter(scheduled_at__gt=now)
        for moment in [*starts, *flights.values_list("scheduled_at", flat=True)]:
            old, new = moment.astimezone(airport.zone), moment.astimezone(zone)
            if old.utcoffset() != new.utcoffset():
                question = _(
                    "In %(zone)s, the shifts and flights already entered will show other times: "
                    "%(old)s becomes %(new)s. Any that were entered by the local clock must then "
                    "be corrected or imported again."
                )
                times = {"old": f"{old:%H:%M}", "new": f"{new:%H:%M}"}
                self.ask(question % {"zone": zone.key, **times})
                return


class SettingsForm(AirportForm):
    timezone = forms.ChoiceField(label=_("Time zone"), choices=zone_choices)

    class Meta:
        model = Airport
        fields = [name for names in SETTING_GROUPS.values() for name in names]
        help_texts = {
            "walking_speed": _("Times new corridors. Those already drawn keep their times."),
            "passengers_on_foot": _("Above 1, passengers who go the same way share an escort."),
            "retention_days": _("Names and needs are then erased. Reports keep their figures."),
        }

    def groups(self) -> Iterator[tuple[Text, list[forms.BoundField]]]:
        for title, names in SETTING_GROUPS.items():
            yield title, [self[name] for name in names]


class StandardForm(EditForm, forms.ModelForm):
    """Which standard is in force, and a table of targets. Editing one makes it a contract."""

    class Meta:
        model = Airport
        fields = ["standard", "cost_profile", "prebooked_hours"]
        widgets = {"standard": forms.RadioSelect, "cost_profile": forms.RadioSelect}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for wait_class, label in WAIT_CLASSES.items():
            targets = [*self.instance.targets[wait_class], *[(None, None)] * MOST_TARGETS]
            for number, (percent, minutes) in enumerate(targets[:MOST_TARGETS], 1):
                where = {"group": label, "number": number}
                self.fields[f"{wait_class}_{number}_percent"] = forms.FloatField(
                    label=_("%(group)s, target %(number)d, percent") % where,
                    initial=int(percent) if percent and percent % 1 == 0 else percent,
                    required=False,
                    min_value=1,
                    max_value=100,
                )
                self.fields[f"{wait_class}_{number}_minutes"] = forms.IntegerField(
                    label=_("%(group)s, target %(number)d, minutes") % where,
                    initial=minutes,
                    required=False,
                    min_value=1,
                    max_value=LONGEST_TARGET,
                )

    def rows(self) -> Iterator[tuple[Text, list[tuple[forms.BoundField, forms.BoundField]]]]:
        for wait_class, label in WAIT_CLASSES.items():
            yield label, [(self[percent], self[minutes]) for percent, minutes in _pairs(wait_class)]

    def clean(self) -> dict[str, Any]:
        """Return the settings to save."""
        data = self.cleaned_data
        settings = {name: data[name] for name in self.Meta.fields if name in data}
        if self.errors or set(self.changed_data) <= set(self.Meta.fields):
            return settings
        contract = {}
        for wait_class, label in WAIT_CLASSES.items():
            pairs = [[data[percent], data[minutes]] for percent, minutes in _pairs(wait_class)]
            contract[str(wait_class)] = [pair for pair in pairs if any(pair)]
            try:
                validate_targets(contract)
            except ValidationError as error:
                raise ValidationError(f"{label}: {error.messages[0]}") from error
        return settings | {"standard": Airport.Standard.CONTRACT, "contract_targets": contract}


def _pairs(wait_class: WaitClass) -> list[tuple[str, str]]:
    numbers = range(1, MOST_TARGETS + 1)
    return [(f"{wait_class}_{n}_percent", f"{wait_class}_{n}_minutes") for n in numbers]


class ServiceCodeForm(EditForm, forms.ModelForm):
    skills = SkillsField(
        label=_("Skills"),
        required=False,
        help_text=_("What its escorts need, with commas between."),
    )

    class Meta:
        model = ServiceCode
        fields = [
            "code",
            "meaning",
            "escorts",
            "skills",
            "needs_chair",
            "needs_boarding",
            "not_left_alone",
            "mobility",
            "transfer_only",
        ]
