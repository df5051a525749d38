"""The questions that a study can ask. The REST routes check theirs with these forms too."""

from datetime import date, timedelta
from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from airports.layouts.starters import STARTERS
from airports.models import Airport, Place
from airports.queries.transport import transport_of
from reports.staffing.history import DayFrame
from reports.staffing.search import Level

MOST_PASSENGERS_A_SHIFT = 2_000
MOST_PASSENGERS_A_DAY = 10_000
MOST_DAYS = 20
MOST_SHIFTS_CHANGED = 500
FURTHEST_AHEAD = timedelta(days=366)
EARLIEST_DATE = date(2000, 1, 1)

LAYOUTS = {"own": _("This airport"), **STARTERS}
TRAFFIC = {
    "mixed": _("Arrivals, departures and connections"),
    "paper": _("Connections, escorted until boarding"),
}
POLICIES = {"flow": _("The flow"), "closest": _("Send the closest escort")}
LEVELS = {
    Level.STANDARD: _("The airport’s standard"),
    Level.GOOD: _("Good"),
    Level.ADEQUATE: _("Adequate"),
}


class DatePicker(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class QuestionForm(forms.Form):
    def __init__(self, airport: Airport, data: Any = None, **options: Any) -> None:
        super().__init__(data, label_suffix="", **options)
        self.airport = airport


class DateForm(QuestionForm):
    date = forms.DateField(label=_("Date"), widget=DatePicker, input_formats=["%Y-%m-%d"])

    def clean_date(self) -> Any:
        day = self.cleaned_data["date"]
        if not EARLIEST_DATE <= day <= self.airport.today() + FURTHEST_AHEAD:
            raise forms.ValidationError(_("Choose a date from 2000 to a year from now."))
        return day


class RosterForm(DateForm):
    level = forms.ChoiceField(label=_("Level to reach"), choices=LEVELS)
    passengers = forms.IntegerField(
        label=_("Passengers expected"),
        required=False,
        min_value=1,
        max_value=MOST_PASSENGERS_A_DAY,
        help_text=_("Leave empty to go by bookings, flights and past days."),
    )

    def clean_date(self) -> Any:
        day = super().clean_date()
        if day < self.airport.today():
            raise forms.ValidationError(_("Choose today or a later date."))
        return day


class CurveForm(QuestionForm):
    layout = forms.ChoiceField(label=_("Layout"), choices=LAYOUTS)
    passengers = forms.IntegerField(
        label=_("Passengers in eight hours"), min_value=1, max_value=MOST_PASSENGERS_A_SHIFT
    )
    traffic = forms.ChoiceField(label=_("Traffic"), choices=TRAFFIC)
    policy = forms.ChoiceField(label=_("Dispatch by"), choices=POLICIES)
    days = forms.IntegerField(label=_("Days to simulate"), min_value=2, max_value=MOST_DAYS)


class WhatIfForm(DateForm):
    policy = forms.ChoiceField(label=_("Dispatch by"), choices=POLICIES)
    shift_change = forms.IntegerField(
        label=_("Shifts to add"),
        min_value=-MOST_SHIFTS_CHANGED,
        max_value=MOST_SHIFTS_CHANGED,
        help_text=_("Below zero takes shifts away."),
    )
    start = forms.TimeField(
        label=_("Starting at"),
        required=False,
        widget=forms.TimeInput({"type": "time"}, "%H:%M"),
        help_text=_("Leave empty to spread them over the day."),
    )
    vehicle = forms.ChoiceField(
        label=_("One more vehicle"),
        required=False,
        help_text=_("With a driver for eight hours: from the time above, or else the busiest."),
    )
    lounge = forms.ChoiceField(
        label=_("A lounge at"),
        required=False,
        help_text=_("Staffed, always open and never full. Its host is not counted."),
    )

    def __init__(self, airport: Airport, data: Any = None, **options: Any) -> None:
        super().__init__(airport, data, **options)
        places = airport.places.filter(retired=False).exclude(
            kind__in=(Place.Kind.STAND, Place.Kind.JUNCTION)
        )
        choices = {
            "vehicle": [(kind.name, kind.name) for kind in airport.vehicle_kinds.all()],
            "lounge": [(p.code, p.label) for p in places] if transport_of(airport) else [],
        }
        for name, found in choices.items():
            if found:
                cast(forms.ChoiceField, self.fields[name]).choices = [("", _("None")), *found]
            else:
                del self.fields[name]

    def clean_date(self) -> Any:
        day = super().clean_date()
        if day > self.airport.today():
            raise forms.ValidationError(_("Choose today or an earlier date."))
        if not DayFrame(self.airport, day).jobs().exists():
            raise forms.ValidationError(_("There were no jobs on that date."))
        return day


FORMS: dict[str, type[QuestionForm]] = {
    "roster": RosterForm,
    "curve": CurveForm,
    "what_if": WhatIfForm,
}
# The default values of each kind of question.
DEFAULTS: dict[str, dict[str, Any]] = {
    "roster": {"level": Level.STANDARD.value},
    "curve": {"layout": "own", "traffic": "mixed", "policy": "flow", "days": 5},
    "what_if": {"policy": "flow", "shift_change": 0},
}
