"""The query strings of report pages and REST routes, checked by the same forms."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, validate_email
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from airports.core.wait_classes import WAIT_CLASSES
from airports.models import Airport, Role
from airports.rules.standards import Target, WaitClass
from airports.web.access import DESK
from airports.web.editing import EditForm
from dispatch.models import Job
from reports.daily.history import YEARS, ReportLine
from reports.daily.terms import Cause, JobSet, group_label
from reports.daily.trends import USUAL_REACH, TrendStep, span_of
from reports.models import Mailing

MOST_RECIPIENTS = 50


class Query(forms.Form):
    @classmethod
    def read(cls, data: Mapping[str, Any]) -> dict[str, Any]:
        """Return the values that were given, or raise ValidationError."""
        form = cls(data)
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        return {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}


def date_field(help_text: str = "", required: bool = False) -> forms.DateField:
    field = forms.DateField(
        required=required,
        help_text=help_text,
        validators=[
            MinValueValidator(dt.date(YEARS[0], 1, 2)),
            MaxValueValidator(dt.date(YEARS[-1], 12, 30)),
        ],
        error_messages={"invalid": _("Give a date as YYYY-MM-DD.")},
    )
    # Not the locale's formats: 03/04 is a different day to different readers.
    field.input_formats = ["%Y-%m-%d"]
    return field


def choice(choices: Any, help_text: str) -> forms.ChoiceField:
    return forms.ChoiceField(choices=choices, required=False, help_text=help_text)


class ReportQuery(Query):
    airline = forms.CharField(required=False, max_length=4, help_text="Such as UA, or `none`.")
    revision = forms.IntegerField(
        required=False, min_value=1, max_value=10**6, help_text="By default, the latest."
    )


class DateQuery(Query):
    date = date_field()


class JobQuery(Query):
    show = choice(JobSet, "One of the report's counts.")
    cause = choice(Cause, "The likely cause.")
    wait_class = choice([(each.value, each.value) for each in WaitClass], "Held to its targets.")
    over = forms.IntegerField(
        required=False, min_value=0, max_value=10**6, help_text="Not met within these minutes."
    )
    hour = forms.IntegerField(required=False, min_value=0, max_value=23, help_text="Local.")
    kind = choice(Job.Kind, "The kind of job.")
    airline = ReportQuery.base_fields["airline"]
    code = forms.CharField(required=False, max_length=8, help_text="Not open to viewers.")
    escort = forms.IntegerField(required=False, min_value=1, help_text="Who accepted the job.")


def select(lines: Iterable[ReportLine], wanted: Mapping[str, Any], role: Role) -> list[ReportLine]:
    """Return the jobs that a JobQuery asks for, those never met and the longest waits first."""
    if "code" in wanted and role not in DESK:
        raise PermissionDenied
    found = [line for line in lines if all(_has(line, *pair) for pair in wanted.items())]
    return sorted(
        found, key=lambda line: (JobSet.MISSED not in line.shows, -(line.wait_minutes or 0))
    )


def describe(wanted: Mapping[str, Any]) -> Iterator[str]:
    """Yield a JobQuery's conditions in words."""
    for name, value in wanted.items():
        match name:
            case "show":
                yield str(JobSet(value).label)
            case "cause":
                yield str(Cause(value).label)
            case "wait_class":
                yield str(WAIT_CLASSES[value])
            case "over":
                yield gettext("Not met within %d min") % value
            case "hour":
                yield f"{value:02}:00–{value:02}:59"
            case "escort":
                yield gettext("One escort’s")
            case _:
                yield group_label(name, value)


def _has(line: ReportLine, name: str, value: Any) -> bool:
    scored = line.scored
    match name:
        case "show":
            return value in line.shows
        case "wait_class":
            return bool(scored.targets) and scored.result.wait_class == value
        case "over":
            return bool(scored.targets) and not scored.met_within(Target(100, value))
        case "hour":
            return int(line.hour) == value
        case "kind":
            return line.job.kind == value
        case "code":
            return value in line.codes
        case "escort":
            return value in line.escorts
    return getattr(line, name) == value


class TrendQuery(Query):
    step = choice(TrendStep, "By default, weeks.")
    date = date_field("The first date. By default 4 weeks, 13 weeks or 13 months back.")
    through = date_field("The last date. By default, today.")

    @classmethod
    def span(cls, data: Mapping[str, Any], airport: Airport) -> tuple[TrendStep, dt.date, dt.date]:
        asked = cls.read(data)
        step, last = (
            TrendStep(asked.get("step", TrendStep.WEEK)),
            asked.get("through", airport.today()),
        )
        first = asked.get("date", span_of(last - USUAL_REACH[step], step)[0])
        if last < first:
            raise ValidationError(gettext("The last date is before the first."))
        return step, first, last


class AddressesField(forms.CharField):
    """Addresses as typed or pasted from a mail program: “Ada <ada@example.org>; bo@example.org”."""

    widget = forms.Textarea(attrs={"rows": 5, "spellcheck": "false"})

    def prepare_value(self, value: Any) -> str:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        text = re.sub(r'"[^"\n]*"', "", super().clean(value))
        addresses: dict[str, str] = {}
        for entry in re.split(r"[,;\n]", text):
            for address in re.findall(r"<([^<>]*)>", entry) or entry.split():
                try:
                    validate_email(address)
                except ValidationError:
                    message = gettext("“%s” is not an e-mail address.") % address[:80]
                    raise ValidationError(message) from None
                addresses.setdefault(address.lower(), address)
        if len(addresses) > MOST_RECIPIENTS:
            raise ValidationError(gettext("Give at most %d addresses.") % MOST_RECIPIENTS)
        return list(addresses.values())


class MailingForm(EditForm, forms.ModelForm):
    recipients = AddressesField(
        label=_("Recipients"),
        required=False,
        max_length=10_000,
        help_text=_("One address a line. Leave it empty to send nothing."),
    )
    hour = forms.TypedChoiceField(
        label=_("Send at"),
        coerce=int,
        choices=[(hour, f"{hour:02}:00") for hour in range(24)],
        help_text=_("The airport’s local time."),
    )

    class Meta:
        model = Mailing
        fields = ["recipients", "hour"]
