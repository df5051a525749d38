"""What an agent types, turned into a passenger's details."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from airports import clock
from airports.flights.flight_numbers import flight_number
from airports.models import Airport, Flight, MobilityChoice, Place
from airports.queries.needs import code_book, needs_of
from airports.queries.terminal import terminal_of
from airports.queries.transport import transport_of
from airports.rules.place_names import PlaceFinder
from dispatch.desk.boarding_pass import SCAN
from dispatch.desk.flight_note import with_flight_note, without_flight_note
from dispatch.desk.flights import flights_numbered, only_flight_soon
from dispatch.desk.needs import read_needs
from dispatch.intake.matching.lookup import ARRIVAL, DEPARTURE
from dispatch.intake.services.requests import MAX_NOTES
from dispatch.models import Passenger
from dispatch.models.passenger import MOST_COMPANIONS
from dispatch.services.passengers import REQUESTS_TAKEN_FOR, why_not_on_the_way, why_too_late

_PLACES = forms.TextInput({"list": "places"})


class DetailsForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)
    flight = forms.CharField(label=_("Flight"), required=False)
    need = forms.CharField(label=_("Need"), max_length=200, required=False)
    onward = forms.CharField(label=_("Connecting to flight"), required=False)
    seat = forms.CharField(label=_("Seat"), max_length=5, required=False)
    booking_reference = forms.CharField(label=_("Booking reference"), max_length=16, required=False)
    origin = forms.CharField(label=_("Meet at"), required=False, widget=_PLACES)
    destination = forms.CharField(label=_("Take to"), required=False, widget=_PLACES)
    due = forms.TimeField(
        label=_("Needed there by"),
        required=False,
        input_formats=["%H:%M", "%H.%M", "%H%M"],
        widget=forms.TimeInput(format="%H:%M"),
        error_messages={"invalid": _("Give a time such as 14:35.")},
    )
    notes = forms.CharField(
        label=_("Notes for the escort"),
        max_length=MAX_NOTES,
        required=False,
        widget=forms.Textarea({"rows": 2}),
    )
    mobility = forms.ChoiceField(
        label=_("Mobility"),
        required=False,
        choices=[("", _("As their need says")), *MobilityChoice.choices],
    )
    companions = forms.IntegerField(
        label=_("Companions who need no help"),
        required=False,
        min_value=0,
        max_value=MOST_COMPANIONS,
    )
    chosen_flight = forms.IntegerField(required=False)
    scanned_flight = forms.IntegerField(required=False, widget=forms.HiddenInput)
    # Set when the agent answers that this is not the same passenger.
    namesake = forms.BooleanField(required=False)

    MORE = ("origin", "destination", "due", "onward", "seat", "booking_reference", "mobility")

    def __init__(self, airport: Airport, data: Any = None, **options: Any) -> None:
        super().__init__(data, label_suffix="", use_required_attribute=False, **options)
        self.airport = airport
        self.book = code_book(airport)
        self.own_codes: list[str] = []
        # The flights with the typed number, and the one that is meant.
        self.flights: list[Flight] = []
        self.selected_flight: Flight | None = None
        self.unscheduled = ""
        # The fields of `Passenger` that could be read from the form.
        self.details: dict[str, Any] = {}
        # These change nothing where each passenger has an escort of their own, on foot.
        self.has_rides = transport_of(airport) is not None
        if not self.has_rides:
            del self.fields["mobility"], self.fields["companions"]
        for field in self.fields.values():
            # A browser would cut a scan short at this length.
            field.widget.attrs.pop("maxlength", None)

    @property
    def more(self) -> list[forms.BoundField]:
        return [self[name] for name in self.MORE if name in self.fields]

    @property
    def shows_more(self) -> bool:
        asked = [*self.more, self["notes"]]
        return bool(self.unscheduled) or any(field.errors or field.value() for field in asked)

    @property
    def meanings(self) -> list[str]:
        return needs_of(self.details.get("codes", []), self.book).meanings

    def clean_need(self) -> list[str]:
        return read_needs(self.cleaned_data["need"], self.book, self.own_codes)

    def clean_origin(self) -> Place | None:
        return self._place(self.cleaned_data["origin"])

    def clean_destination(self) -> Place | None:
        return self._place(self.cleaned_data["destination"])

    def clean_due(self) -> datetime | None:
        if (time := self.cleaned_data["due"]) is None:
            return None
        days = (self.airport.today() + timedelta(days) for days in (-1, 0, 1))
        moments = (datetime.combine(day, time, self.airport.zone).astimezone(UTC) for day in days)
        return next(
            moment for moment in moments if moment > clock.now() - REQUESTS_TAKEN_FOR[DEPARTURE]
        )

    def clean(self) -> None:
        for name in self.fields:
            if SCAN.search(str(self[name].data or "")):
                self.errors.pop(name, None)
                self.add_error(name, _("This holds a boarding pass. Clear it and scan again."))
        typed = self.cleaned_data
        self.details = {
            "name": typed.get("name", ""),
            "codes": typed.get("need", []),
            "seat": typed.get("seat", "").upper(),
            "booking_reference": typed.get("booking_reference", "").upper(),
            "notes": typed.get("notes", "").replace("\r\n", "\n"),
            "origin": typed.get("origin"),
            "destination": typed.get("destination"),
            "due_at": typed.get("due"),
            "mobility": typed.get("mobility", ""),
            "companions": typed.get("companions") or 0,
        }

    def find_flights(self) -> None:
        self.details |= {"inbound": None, "outbound": None}
        onward = self.cleaned_data.get("onward")
        with self._errors_on("flight"):
            if text := self.cleaned_data.get("flight"):
                self._find_flight(flight_number(text), ARRIVAL if onward else None)
        with self._errors_on("onward"):
            if onward and not self.has_error("flight"):
                self.details["outbound"] = self._connection(flight_number(onward))

    def accepts_cancelled(self, flight: Flight) -> bool:
        """Tell whether to accept this cancelled flight, so that the dispatcher is alerted."""
        return False

    def refuse_fields_set_by_flight(self, outbound: Flight | None) -> None:
        destination = self.details.get("destination")
        if outbound and destination and (cause := why_not_on_the_way(destination)):
            self.add_error("destination", _("%s Leave this empty, or give a lounge.") % cause)
        if outbound and self.details.get("due_at"):
            self.add_error("due", _("Leave this empty: their flight sets the time."))

    def _find_flight(self, number: str, direction: str | None) -> None:
        self.flights = flights_numbered(self.airport, number, direction)
        if not self.flights:
            self.unscheduled = number
            if not (self.details["destination"] and self.details["due_at"]):
                cause = _("No %s is due. Check the number, or give the gate and time below.")
                raise ValueError(cause % number)
            return
        by_id = {flight.pk: flight for flight in self.flights}
        picks = (self.cleaned_data.get(name, 0) for name in ("chosen_flight", "scanned_flight"))
        self.selected_flight = next(
            (by_id[pk] for pk in picks if pk in by_id), only_flight_soon(self.flights)
        )
        if self.selected_flight is None:
            raise ValueError(_("Choose which %s is meant.") % number)
        if not (self.selected_flight.operates or self.accepts_cancelled(self.selected_flight)):
            raise ValueError(_("%s is cancelled or diverted. Give the new flight.") % number)
        self.details["inbound" if self.selected_flight.direction == ARRIVAL else "outbound"] = (
            self.selected_flight
        )

    def _connection(self, number: str) -> Flight:
        if self.selected_flight is None:
            raise ValueError(_("A connection needs an arriving flight that is in the schedule."))
        for flight in flights_numbered(self.airport, number, DEPARTURE):
            if flight.operates and flight.best_time > self.selected_flight.scheduled_at:
                return flight
        raise ValueError(_("No %s leaves after that arrival.") % number)

    def _place(self, text: str) -> Place | None:
        if not text:
            return None
        if place := PlaceFinder(places_of(self.airport)).find(text):
            return place
        raise ValidationError(_("“%s” is not one place here. Choose from the list.") % text[:40])

    @contextmanager
    def _errors_on(self, name: str) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            self.add_error(name, str(error))


class ChangeForm(DetailsForm):
    """Gives only the fields that the agent changed, so a colleague's other changes are kept."""

    version = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def __init__(self, airport: Airport, passenger: Passenger, data: Any = None) -> None:
        job = passenger.jobs.in_journey().last()
        flight = passenger.inbound or passenger.outbound
        notes, number = (passenger.notes, "") if flight else without_flight_note(passenger.notes)
        initial = {
            "name": passenger.name,
            "seat": passenger.seat,
            "booking_reference": passenger.booking_reference,
            "notes": notes,
            "flight": str(flight or number),
            "onward": str((passenger.inbound and passenger.outbound) or ""),
            "need": " ".join(passenger.codes),
            "origin": str(passenger.origin or ""),
            "destination": str(passenger.destination or ""),
            "due": passenger.due_at and timezone.localtime(passenger.due_at).time(),
            "mobility": passenger.mobility,
            "companions": passenger.companions,
            "version": job and job.version,
        }
        super().__init__(airport, data, initial=initial, auto_id="change_%s")
        self.own_codes, self.outbound = passenger.codes, passenger.outbound
        self.noted_number = number
        self.cleaned_data = {}  # `add_error` needs this on an unbound form.
        # Their new flight may be tomorrow's of the same number, so the field need not change.
        is_over = passenger.state != Passenger.State.ACTIVE
        self.needs_new_flight = bool(is_over and flight and why_too_late(passenger))
        if self.needs_new_flight and not self.is_bound:
            asked = "onward" if initial["onward"] else "flight"
            self.fields[asked].widget.attrs["data-ask"] = True
        self.fields["name"].required = bool(passenger.name)
        for name in initial.keys() & self.fields.keys() - {"version"}:
            self.fields[name].show_hidden_initial = True

    def clean(self) -> None:
        super().clean()
        changed = {{"need": "codes", "due": "due_at"}.get(name, name) for name in self.changed_data}
        if self.own_codes and self.cleaned_data.get("need") == []:
            self.add_error("need", _("Say what they need."))
        notes = self.details["notes"] if "notes" in changed else self.initial["notes"]
        number = self.noted_number
        if changed & {"flight", "onward"} or self.needs_new_flight:
            self.find_flights()
            number = self.unscheduled
            changed |= {"inbound", "outbound", "notes"}
        self.details["notes"] = with_flight_note(notes, number)
        self.details = {name: value for name, value in self.details.items() if name in changed}
        self.refuse_fields_set_by_flight(self.details.get("outbound", self.outbound))


def places_of(airport: Airport) -> list[Place]:
    """Return the places at which a passenger can be met or left."""
    places = terminal_of(airport).places
    return [place for place in places if not place.retired and place.kind != Place.Kind.JUNCTION]
