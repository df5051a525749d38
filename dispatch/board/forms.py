from datetime import timedelta
from typing import Any

from django import forms
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from airports import clock
from airports.core.errors import Conflict
from airports.core.text import Text
from airports.models import Airport, Place, User, Vehicle
from airports.transactions.changes import changing
from dispatch.live.preview import Action
from dispatch.models import Assignment, Escort, Job, Presence, Shift
from dispatch.roster.services import roster
from dispatch.rules.shift_hours import mid_shift_break
from dispatch.services import duty, vehicle_use, vehicles
from dispatch.services.step_order import Step
from dispatch.services.stop_steps import AT_A_STOP


class VersionForm(forms.Form):
    """Carries the job's version from the panel in which the dispatcher saw it."""

    version = forms.IntegerField(widget=forms.HiddenInput)


class DecisionForm(VersionForm):
    escort = forms.ModelChoiceField(Escort.objects.none(), widget=forms.HiddenInput)
    has_arrived = forms.NullBooleanField(widget=forms.HiddenInput)
    priority = forms.TypedChoiceField(
        choices=Job.Priority.choices, coerce=int, widget=forms.HiddenInput
    )

    def __init__(self, data: Any, airport: Airport, action: Action) -> None:
        super().__init__(data)
        _set_choices(self, "escort", airport.escorts.all())
        if action not in (Action.PIN, Action.FORBID, Action.LIFT):
            del self.fields["escort"]
        if action != Action.PRIORITY:
            del self.fields["priority"]


class StepForm(forms.Form):
    """Carries the job's places from the panel in which the dispatcher saw them."""

    origin = forms.IntegerField(required=False)
    destination = forms.IntegerField(required=False)


def _time_field(label: Text) -> forms.DateTimeField:
    picker = forms.DateTimeInput({"type": "datetime-local", "step": 1}, "%Y-%m-%dT%H:%M:%S")
    field = forms.DateTimeField(label=label, required=False, widget=picker)
    field.error_messages["invalid"] = _("Give a date and a time, with the year in full.")
    return field


class TimesForm(VersionForm):
    ready_at = _time_field(_("Ready"))
    picked_up_at = _time_field(_("Picked up"))
    delivered_at = _time_field(_("Delivered"))

    def __init__(self, data: Any, job: Job) -> None:
        super().__init__(data, initial={name: getattr(job, name) for name in self.base_fields})
        for name, field in self.fields.items():
            # A time on record can be put right, but not removed.
            field.required = self.initial[name] is not None

    @property
    def changes(self) -> dict[str, Any]:
        names = {"version", *self.changed_data}
        return {name: self.cleaned_data[name] for name in names}


class PlaceForm(forms.Form):
    place = forms.ModelChoiceField(Place.objects.none(), label=_("Now at"))

    def __init__(self, data: Any, airport: Airport, **options: Any) -> None:
        super().__init__(data, **options)
        places = airport.places.filter(retired=False).exclude(kind=Place.Kind.JUNCTION)
        _set_choices(self, "place", places.order_by("kind", "code")).label_from_instance = _label


class HandOverForm(PlaceForm):
    end_shift = forms.BooleanField(label=_("End their shift too"), required=False)
    # The assignment that the dispatcher saw.
    assignment = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, airport: Airport, **options: Any) -> None:
        super().__init__(data, airport, label_suffix="", **options)
        self.fields["place"].label = _("The passenger waits at")


class PassengerHandOverForm(VersionForm, PlaceForm):
    escort = forms.ModelChoiceField(Escort.objects.none(), widget=forms.HiddenInput)

    def __init__(self, data: Any, airport: Airport) -> None:
        super().__init__(data, airport, label_suffix="")
        _set_choices(self, "escort", airport.escorts.all())
        place: Any = self.fields["place"]
        place.label, place.empty_label = _("The passenger waits at"), None


class StopForm(forms.Form):
    """Carries a stop, and who was to get on or off there, as the dispatcher saw them."""

    step = forms.TypedChoiceField(choices=[(s, s.label) for s in AT_A_STOP], coerce=Step)
    place = forms.ModelChoiceField(Place.objects.none())
    assignments = forms.ModelMultipleChoiceField(Assignment.objects.none())

    def __init__(self, data: Any, escort: Escort) -> None:
        super().__init__(data)
        _set_choices(self, "place", escort.airport.places.all())
        _set_choices(self, "assignments", escort.assignments.all())


class VehicleForm(PlaceForm):
    """Changes a driver's vehicle, or gives an escort on foot one."""

    vehicle = forms.ModelChoiceField(
        Vehicle.objects.none(),
        label=_("Vehicle"),
        required=False,
        empty_label=_("On foot"),
        error_messages={"invalid_choice": _("That vehicle is no longer free. Choose another.")},
    )
    broken_down = forms.BooleanField(required=False)
    # The vehicle that the dispatcher saw them with.
    had = forms.IntegerField(required=False, widget=forms.HiddenInput)

    field_order = ["vehicle", "place", "broken_down"]

    def __init__(self, data: Any, airport: Airport, presence: Presence) -> None:
        super().__init__(data, airport, label_suffix="", initial={"had": presence.vehicle_id})
        self.airport, self.escort = airport, presence.escort
        spare = [vehicle.pk for vehicle in vehicle_use.spare_for(self.escort)]
        _set_choices(self, "vehicle", airport.vehicles.filter(pk__in=spare))
        place: Any = self.fields["place"]
        place.required, place.empty_label = False, _("Where the map shows them")
        if presence.vehicle:
            self.fields["broken_down"].label = _("%s has broken down") % presence.vehicle
        else:
            del self.fields["broken_down"]

    def save(self, by: User) -> Vehicle | None:
        airport, escort, answers = self.airport, self.escort, self.cleaned_data
        new, place, broken_down = answers["vehicle"], answers["place"], answers.get("broken_down")
        with changing(airport):
            old = duty.presence_or_refuse(escort).vehicle
            if (old and old.pk) != answers["had"]:
                message = _("The vehicle of %s has changed meanwhile. Check and try again.")
                raise Conflict("vehicle_changed", message % escort)
            if old and (broken_down or not new):
                vehicles.leave_vehicle(
                    airport, escort, old, place, broken_down=bool(broken_down), by=by
                )
            if new:
                vehicles.take_vehicle(airport, escort, new, place, by=by)
        return new


class RosteredForm(forms.Form):
    """Starts shifts that are on the roster."""

    escorts = forms.ModelMultipleChoiceField(
        Escort.objects.none(),
        label=_("On the roster"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": _("Tick at least one escort."),
            "invalid_choice": _("One of them has signed in meanwhile. Check the list."),
        },
    )

    def __init__(self, data: Any, airport: Airport) -> None:
        super().__init__(data)
        self.airport = airport
        self.offered = _set_choices(self, "escorts", _off_duty(airport, rostered=True)).queryset

    def save(self, by: User) -> list[Escort]:
        escorts = list(self.cleaned_data["escorts"])
        with changing(self.airport):
            for escort in escorts:
                duty.sign_in(self.airport, escort, by=by, phone=False)
        return escorts


class UnrosteredForm(forms.Form):
    """Puts a shift on the roster from now, and starts it."""

    BREAK_MINUTES, BREAK_FROM_HOURS = 30, 6

    escort = forms.ModelChoiceField(
        Escort.objects.none(), label=_("Not on the roster"), empty_label=_("Choose an escort")
    )
    hours = forms.IntegerField(label=_("Hours"), min_value=1, max_value=16, initial=8)

    def __init__(self, data: Any, airport: Airport) -> None:
        super().__init__(data)
        self.airport = airport
        self.offered = _set_choices(self, "escort", _off_duty(airport, rostered=False)).queryset

    def save(self, by: User) -> list[Escort]:
        escort, hours = self.cleaned_data["escort"], self.cleaned_data["hours"]
        starts_at = clock.now().replace(second=0)
        ends_at = starts_at + timedelta(hours=hours)
        minutes = self.BREAK_MINUTES if hours >= self.BREAK_FROM_HOURS else 0
        with changing(self.airport):
            roster.add_shift(
                self.airport,
                escort=escort,
                starts_at=starts_at,
                ends_at=ends_at,
                breaks=mid_shift_break(starts_at, ends_at, minutes),
            )
            duty.sign_in(self.airport, escort, by=by, phone=False)
        return [escort]


def _off_duty(airport: Airport, *, rostered: bool) -> QuerySet[Escort]:
    now = clock.now()
    own = {"airport": airport, "escort": OuterRef("pk")}
    shift = Exists(
        Shift.objects.filter(
            **own, absent=False, starts_at__lte=now + duty.EARLIEST_SIGN_IN, ends_at__gt=now
        )
    )
    working = Exists(Presence.objects.filter(**own, signed_out_at=None))
    return airport.escorts.filter(~working, shift if rostered else ~shift, active=True)


def _set_choices(form: forms.Form, name: str, choices: QuerySet) -> Any:
    field: Any = form.fields[name]
    field.queryset = choices
    return field


def _label(place: Place) -> str:
    return place.label
