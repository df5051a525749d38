"""The other passengers of a party, as rows of the request form."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from airports.models import Airport, ServiceCode
from dispatch.desk.boarding_pass import SCAN
from dispatch.desk.needs import read_needs
from dispatch.intake.services.in_person import Asked, lookalikes
from dispatch.models import Passenger

LARGEST_PARTY = 8
SOMEONE_ELSE = "new"
# What every member takes from the first passenger.
SHARED = (
    *("inbound", "outbound", "origin", "destination"),
    *("due_at", "present_at", "booking_reference"),
)
# The style sheet tells an empty row by its placeholders.
_BLANK = forms.TextInput({"placeholder": " "})


class MemberForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200, widget=_BLANK)
    need = forms.CharField(label=_("Need"), max_length=200, widget=_BLANK)
    seat = forms.CharField(label=_("Seat"), max_length=5, required=False, widget=_BLANK)
    # The id of a known passenger, or `SOMEONE_ELSE`.
    same_as = forms.CharField(required=False)

    def __init__(
        self, airport: Airport, book: Mapping[str, ServiceCode], number: int, data: Any
    ) -> None:
        super().__init__(
            data, prefix=f"member{number}", empty_permitted=True, use_required_attribute=False
        )
        self.airport, self.book, self.number = airport, book, number
        # The fields of `Passenger` that come from the rest of the request.
        self.shared: dict[str, Any] = {}
        for name in ("name", "need", "seat"):
            field = self.fields[name]
            label = _("Passenger %(number)d: %(field)s") % {"number": number, "field": field.label}
            field.widget.attrs["aria-label"] = label
            # A browser would cut a scan short at this length.
            del field.widget.attrs["maxlength"]

    def clean_name(self) -> str:
        if SCAN.search(self.cleaned_data["name"]):
            raise forms.ValidationError(_("This holds a boarding pass. Type the name."))
        return str(self.cleaned_data["name"])

    def clean_need(self) -> list[str]:
        return read_needs(self.cleaned_data["need"], self.book)

    @property
    def details(self) -> dict[str, Any]:
        typed = self.cleaned_data
        own = {"name": typed["name"], "codes": typed["need"], "seat": typed["seat"].upper()}
        return self.shared | own

    @cached_property
    def lookalikes(self) -> list[Passenger]:
        is_settled = self.shared and self.has_changed() and self.is_valid()
        return lookalikes(self.airport, self.details) if is_settled else []

    @property
    def asked(self) -> Asked:
        answer = self.cleaned_data["same_as"]
        known = next((each for each in self.lookalikes if str(each.pk) == answer), None)
        return Asked(self.details, known, namesake=answer == SOMEONE_ELSE)
