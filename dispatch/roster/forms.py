from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from airports.files.times import YEARS
from airports.models import Airport, Place, User, Vehicle
from airports.web.editing import EditForm
from airports.web.forms import TIME_INPUT, SkillsField
from airports.web.zones import zone_fields
from dispatch.models import Escort, Shift, ShiftTemplate
from dispatch.roster.services import roster
from dispatch.roster.services.people import known_skills
from dispatch.rules.shift_hours import BreakWindow, mid_shift_break, refit_break, span, wall_clock


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(self.error_messages["invalid"])


class AbsenceForm(forms.Form):
    """A hidden form, by which a shift's form notices an absence that was reported meanwhile."""

    absent = forms.BooleanField(label=_("Absent"), required=False)


class ShiftForm(EditForm):
    escort = forms.ModelChoiceField(
        Escort.objects.none(),
        label=_("Escort"),
        required=False,
        empty_label=_("Nobody: open shift"),
    )
    day = DayField(label=_("Date"))
    start = forms.TimeField(label=_("Start"), widget=TIME_INPUT)
    end = forms.TimeField(
        label=_("End"), widget=TIME_INPUT, help_text=_("An earlier time is on the next day.")
    )
    place = forms.ModelChoiceField(
        Place.objects.none(), label=_("Reports to"), required=False, empty_label=_("The main desk")
    )
    wanted_skills = SkillsField(
        label=_("Skills wanted"), required=False, help_text=_("The escort must have these.")
    )
    vehicle = forms.ModelChoiceField(
        Vehicle.objects.none(), label=_("Vehicle"), required=False, empty_label=_("None: on foot")
    )

    def __init__(self, data: Any, shift: Shift, initial: dict[str, Any]) -> None:
        if shift.pk:
            start, end = timezone.localtime(shift.starts_at), timezone.localtime(shift.ends_at)
            initial = {"day": start.date(), "start": _minute(start), "end": _minute(end)}
            stored = ("escort", "place", "wanted_skills", "vehicle", "zones", "bound_to_zones")
            initial |= {name: getattr(shift, name) for name in stored}
        super().__init__(data, initial=initial)
        self.shift = shift
        escorts = shift.airport.escorts.filter(Q(active=True) | Q(pk=shift.escort_id))
        usable = Q(retired=False) & ~Q(kind=Place.Kind.JUNCTION)
        places = shift.airport.places.filter(usable | Q(pk=shift.place_id)).order_by("kind", "code")
        self.fields["escort"].queryset = escorts  # type: ignore[attr-defined]
        self.fields["place"].queryset = places  # type: ignore[attr-defined]
        if vehicles := shift.airport.vehicles.filter(Q(in_service=True) | Q(pk=shift.vehicle_id)):
            self.fields["vehicle"].queryset = vehicles  # type: ignore[attr-defined]
        else:
            del self.fields["vehicle"]
        self.fields |= zone_fields(shift.airport)
        if shift.pk:
            self.fields["escort"].widget.choices = self._escort_choices(escorts)

    def _escort_choices(self, escorts: Iterable[Escort]) -> list[Any]:
        """Return the escorts in groups, with those who are free and trained first."""
        shift = self.shift
        absent, working = set(roster.absent_during(shift)), set(roster.working_during(shift))
        free, busy, untrained = _("Free and trained"), _("Not free then"), _("Lacking a skill")
        groups: dict[Any, list[tuple[int, str]]] = {free: [], busy: [], untrained: []}
        choices: list[Any] = [("", _("Nobody: open shift"))]
        for escort in escorts:
            choice = escort.pk, escort.name
            if escort.pk == shift.escort_id:
                choices.append(choice)
            elif escort in absent and shift.covers_id:
                continue
            elif roster.missing_skills(escort, shift):
                groups[untrained].append(choice)
            else:
                groups[busy if escort in absent or escort in working else free].append(choice)
        return choices + [group for group in groups.items() if group[1]]

    def stored_fields(self) -> list[forms.BoundField]:
        if not self.shift.pk:
            return []
        breaks = break_forms(None, self.shift)
        absence = AbsenceForm(initial={"absent": self.shift.absent})
        fields = [*super().stored_fields(), *absence, *breaks.management_form]
        for number, row in enumerate(breaks, 1):
            for field in row:
                field.label = f"{_('Break')} {number}, {field.label.lower()}"
                fields.append(field)
        return fields

    def clean(self) -> None:
        cover = roster.cover_for(self.shift)
        if "escort" in self.changed_data and cover and cover.escort:
            if hasattr(cover, "presence"):
                self.ask(_("%s has started to cover this shift, and stays on.") % cover.escort)
            else:
                self.ask(_("%s covers this shift, and will be taken off it.") % cover.escort)

    def shift_fields(self) -> dict[str, Any]:
        fields = dict(self.cleaned_data)
        hours = span(
            fields.pop("day"), fields.pop("start"), fields.pop("end"), self.shift.airport.zone
        )
        # Keep times that were not edited: a local time is ambiguous when the clocks go back.
        if self.shift.pk and not {"day", "start", "end"} & set(self.changed_data):
            hours = self.shift.starts_at, self.shift.ends_at
        return fields | {"starts_at": hours[0], "ends_at": hours[1]}


class BreakForm(forms.Form):
    minutes = forms.IntegerField(label=_("Minutes"), min_value=1, max_value=240, required=False)
    earliest = forms.TimeField(label=_("Earliest start"), widget=TIME_INPUT, required=False)
    latest = forms.TimeField(label=_("Latest start"), widget=TIME_INPUT, required=False)

    def clean(self) -> None:
        if self.has_changed() and not self.initial and not self["minutes"].data:
            self.add_error("minutes", _("Say how long the break is."))

    def window(self, airport: Airport, starts_at: datetime, ends_at: datetime) -> list[BreakWindow]:
        """Return the break, if there is one. With no times it falls around the shift's middle."""
        data = self.cleaned_data
        if not (minutes := data.get("minutes")):
            return []
        given = [at for at in (data["earliest"], data["latest"]) if at is not None]
        if not given:
            usual = mid_shift_break(starts_at, ends_at, minutes)
            return usual or [BreakWindow(starts_at, starts_at, 60 * minutes)]
        start = starts_at.astimezone(airport.zone)
        earliest, latest = (
            wall_clock(start.date() + timedelta(at < _minute(start)), at, airport.zone)
            for at in (given[0], given[-1])
        )
        pause = BreakWindow(earliest, latest, 60 * minutes)
        times_typed = {"earliest", "latest"} & set(self.changed_data)
        return [pause if times_typed else refit_break(pause, starts_at, ends_at)]


def break_forms(data: Any, shift: Shift) -> forms.BaseFormSet:
    initial = [
        {
            "minutes": pause.seconds // 60,
            "earliest": _minute(timezone.localtime(pause.earliest)),
            "latest": _minute(timezone.localtime(pause.latest)),
        }
        for pause in (shift.breaks.filter(started_at=None) if shift.pk else ())
    ]
    formset = forms.formset_factory(
        BreakForm, extra=1 if initial else 2, max_num=8, absolute_max=20
    )
    return formset(data, initial=initial, prefix="break")


def _minute(moment: datetime) -> time:
    return time(moment.hour, moment.minute)


class TemplateForm(EditForm, forms.ModelForm):
    class Meta:
        model = ShiftTemplate
        fields = ["code", "start", "end", "break_minutes"]
        widgets = {"start": TIME_INPUT, "end": TIME_INPUT}
        help_texts = {
            "code": _("As your roster files spell it, such as Early or F1."),
            "end": _("Leave both times empty for a code that means a day off."),
        }


class EscortForm(EditForm):
    name = forms.CharField(label=_("Name"), max_length=100)
    staff_number = forms.CharField(label=_("Staff number"), max_length=64, required=False)
    skills = forms.MultipleChoiceField(
        label=_("Skills"), required=False, widget=forms.CheckboxSelectMultiple
    )
    other_skills = SkillsField(
        label=_("Other skills"), required=False, help_text=_("With commas between.")
    )
    user = forms.ModelChoiceField(
        User.objects.none(),
        label=_("Account"),
        required=False,
        empty_label=_("None: dispatched by radio"),
    )
    active = forms.BooleanField(
        label=_("Active"),
        label_suffix="",
        required=False,
        help_text=_("Deactivating keeps their history, and turns coming shifts into open ones."),
    )

    def __init__(self, data: Any, escort: Escort) -> None:
        super().__init__(data, initial=forms.model_to_dict(escort))
        airport = escort.airport
        taken = airport.escorts.exclude(pk=escort.pk).exclude(user=None).values("user")
        accounts = User.objects.filter(memberships__airport=airport).exclude(pk__in=taken)
        self.fields["user"].queryset = accounts.order_by("username")  # type: ignore[attr-defined]
        self.fields["skills"].choices = [(s, s) for s in known_skills(airport)]  # type: ignore[attr-defined]
        if not escort.pk:
            del self.fields["active"]

    def clean(self) -> None:
        data = self.cleaned_data
        data["skills"] = [*data.get("skills", []), *data.pop("other_skills", [])]
