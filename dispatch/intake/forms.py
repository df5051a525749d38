from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from airports.core.text import Text
from airports.files import times
from airports.flights.flight_numbers import flight_number, flight_numbers_in
from airports.models import Flight
from airports.web.editing import EditForm
from dispatch.models import Message


class LocalTimeField(forms.DateTimeField):
    """A local time. If it occurs twice, when the clocks go back, the first is used."""

    def __init__(self, **kwargs: Any) -> None:
        widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
        super().__init__(widget=widget, **kwargs)

    def to_python(self, value: Any) -> datetime | None:
        if value in self.empty_values or isinstance(value, datetime):
            return super().to_python(value)
        try:
            day, clock = times.parse_stamp(value)
            if day and clock:
                return times.to_utc(clock.on(day), timezone.get_current_timezone(), fold=0)
        except ValueError as error:
            raise ValidationError(str(error)) from None
        raise ValidationError(_("Give a date and a time."))

    def has_changed(self, initial: Any, data: Any) -> bool:
        # The input shows no seconds, so it cannot have changed them.
        return super().has_changed(initial and initial.replace(second=0), data)


class FlightForm(EditForm):
    """Saves only the fields that were changed, so a feed's updates to the others are kept."""

    number = forms.CharField(label=_("Flight number"), max_length=12)
    direction = forms.ChoiceField(label=_("Direction"), choices=Flight.Direction.choices)
    other_airport = forms.CharField(label=_("From or to"), max_length=64, required=False)
    scheduled_at = LocalTimeField(label=_("Scheduled"))
    estimated_at = LocalTimeField(label=_("Estimated"), required=False)
    actual_at = LocalTimeField(label=_("Actual, on or off chocks"), required=False)
    gate_text = forms.CharField(
        label=_("Gate"), max_length=64, required=False, widget=forms.TextInput({"list": "gates"})
    )
    stand_text = forms.CharField(
        label=_("Stand"), max_length=64, required=False, widget=forms.TextInput({"list": "stands"})
    )
    status = forms.ChoiceField(label=_("Status"), choices=Flight.Status.choices)
    codeshares = forms.CharField(label=_("Codeshares"), max_length=400, required=False)

    def __init__(self, data: Any, flight: Flight | None, *, has_stands: bool = False) -> None:
        super().__init__(data, label_suffix="")
        if not (has_stands or (flight and flight.stand_text)):
            del self.fields["stand_text"]
        if flight:
            self.initial = {name: getattr(flight, name) for name in self.fields if name != "seen"}
            self.initial["codeshares"] = " ".join(flight.codeshares)
            self.fields["direction"].disabled = True
            for field in self.stored_fields():
                field.field.show_hidden_initial = True

    def clean_number(self) -> str:
        try:
            return flight_number(self.cleaned_data["number"])
        except ValueError as error:
            raise ValidationError(str(error)) from None

    def clean_codeshares(self) -> list[str]:
        numbers = flight_numbers_in(self.cleaned_data["codeshares"])
        if self.cleaned_data["codeshares"] and not numbers:
            raise ValidationError(_("Give flight numbers, such as YY9123 ZZ4123."))
        return numbers

    @property
    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data}


class FlightSearchForm(forms.Form):
    date = forms.DateField(
        label=_("Day"), required=False, widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    )
    q = forms.CharField(label=_("Flight, gate or airport"), required=False, max_length=64)

    def clean_date(self) -> Any:
        day = self.cleaned_data["date"]
        return day if day and day.year in times.YEARS else None


def message_field(label: Text, rows: int) -> forms.CharField:
    attributes = {"rows": rows, "class": "teletype", "spellcheck": "false", "wrap": "off"}
    return forms.CharField(label=label, strip=False, widget=forms.Textarea(attributes))


class PasteForm(forms.Form):
    text = message_field(_("PAL, CAL, PSM or MVT messages"), rows=14)


class FlightChoiceField(forms.ModelChoiceField):
    def label_from_instance(self, flight: Flight) -> str:
        when = date_format(timezone.localtime(flight.scheduled_at), "D j M H:i")
        parts = flight.number, flight.get_direction_display(), when, flight.other_airport
        return " · ".join(filter(None, parts))


class RetryForm(forms.Form):
    text = message_field(_("Correct the text"), rows=10)
    flight = FlightChoiceField(
        None,
        label=_("Apply it to"),
        required=False,
        empty_label=_("The flight that the text names"),
    )

    def __init__(self, data: Any, message: Message, candidates: Iterable[Flight]) -> None:
        super().__init__(data, initial={"text": message.text}, label_suffix="")
        choices = [flight.pk for flight in candidates]
        if choices:
            self.fields["flight"].queryset = Flight.objects.filter(pk__in=choices)  # type: ignore[attr-defined]
        else:
            del self.fields["flight"]
