"""The form for a new request: one passenger, or a party."""

import hashlib
import secrets
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from airports import clock
from airports.models import Airport, Flight, Place
from dispatch.desk.flight_note import with_flight_note
from dispatch.desk.flights import is_soon
from dispatch.desk.forms import DetailsForm
from dispatch.desk.party import LARGEST_PARTY, SHARED, MemberForm
from dispatch.intake.matching.lookup import DEPARTURE
from dispatch.intake.services.in_person import Asked, lookalikes
from dispatch.models import Passenger
from dispatch.rules.names import name_key


class RequestForm(DetailsForm):
    later = forms.BooleanField(label=_("Not here yet: only book"), required=False)
    nonce = forms.CharField(initial=secrets.token_urlsafe, widget=forms.HiddenInput)
    # The id of the known passenger, when the agent answers that this is the same one.
    same_as = forms.IntegerField(required=False)

    def __init__(self, airport: Airport, data: Any = None, *, desk: Place | None = None) -> None:
        super().__init__(airport, data)
        self.desk = desk
        numbers = range(2, LARGEST_PARTY + 1) if self.has_rides else ()
        self.members = [MemberForm(airport, self.book, number, data) for number in numbers]

    @property
    def typed_members(self) -> list[MemberForm]:
        return [member for member in self.members if member.is_bound and member.has_changed()]

    @property
    def shows_party(self) -> bool:
        return bool(self.typed_members or self["companions"].value())

    @property
    def party(self) -> list[Asked]:
        """The request of each passenger, once the form is valid."""
        answers = self.cleaned_data
        known = next((each for each in self.lookalikes if each.pk == answers["same_as"]), None)
        first = Asked(self.details, known, answers["namesake"])
        return [first, *(member.asked for member in self.typed_members)]

    @property
    def key(self) -> str:
        """A hash of the typed values, by which a form that is sent twice is recognised."""
        sent = [self[name].data for name in self.fields if name != "chosen_flight"]
        sent += [field.data for member in self.typed_members for field in member]
        return hashlib.sha256(repr(sent).encode()).hexdigest()

    @cached_property
    def lookalikes(self) -> list[Passenger]:
        settled = self.details and not self.has_error("flight")
        return lookalikes(self.airport, self.details) if settled else []

    def accepts_cancelled(self, flight: Flight) -> bool:
        is_here = is_soon(flight) and not self.cleaned_data.get("later")
        return is_here and flight.direction == DEPARTURE

    def clean(self) -> None:
        super().clean()
        self.find_flights()
        typed, details = self.cleaned_data, self.details
        self.refuse_fields_set_by_flight(details["outbound"])
        if not details["inbound"]:
            details["origin"] = details["origin"] or self.desk
            is_booking = self.selected_flight and (
                typed.get("later") or not is_soon(self.selected_flight)
            )
            details["present_at"] = None if is_booking else clock.now()
        details["notes"] = with_flight_note(details["notes"], self.unscheduled)
        if not (self.selected_flight or self.errors.keys() & {"flight", "origin", "destination"}):
            if not details["destination"]:
                self.add_error("flight", _("Give a flight, or else where to take them."))
            elif not details["origin"]:
                self.add_error("origin", _("Say where to meet them."))
            elif typed.get("later"):
                self.add_error(None, _("Only a flight in the schedule can be booked ahead."))
        # A booking already says what the passenger needs.
        if typed.get("need") == [] and (typed.get("namesake") or not self.lookalikes):
            self.add_error("need", _("Say what they need."))
        self._clean_members()

    def _clean_members(self) -> None:
        shared = {name: self.details[name] for name in SHARED if name in self.details}
        names = {name_key(self.details["name"])}
        for member in self.typed_members:
            member.shared = shared | {"notes": with_flight_note("", self.unscheduled)}
            if member.is_valid():
                if (name := name_key(member.details["name"])) in names:
                    member.add_error("name", _("This name is in the party already."))
                names.add(name)
        if any(member.errors for member in self.typed_members):
            self.add_error(None, _("Nobody is saved yet. Correct the party below."))
