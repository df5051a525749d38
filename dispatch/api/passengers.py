"""For agents: make, change, cancel and read requests for help."""

from functools import cached_property
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from airports import clock
from airports.api.base import AirportRecord, AirportViewSet
from airports.models import Flight, Place, Role
from airports.transactions.changes import changing
from airports.web.access import DESK
from dispatch.api.filters import PassengerFilter
from dispatch.api.serializers import JobSerializer, VersionSerializer
from dispatch.intake.services import in_person
from dispatch.models import Job, Passenger
from dispatch.services import passengers
from dispatch.services.duplicates import refuse_duplicate
from dispatch.services.timeouts import FORGOTTEN_JOB

_DETAILS = [
    *("name", "codes", "seat", "notes", "booking_reference", "inbound", "outbound", "origin"),
    *("destination", "present_at", "due_at", "notified_at", "attendance_waived"),
    *("mobility", "companions"),
]


def _optional(records: QuerySet, help_text: str) -> AirportRecord:
    return AirportRecord(queryset=records, required=False, allow_null=True, help_text=help_text)


def _refuse_old_flight(flight: Flight | None) -> Flight | None:
    """Refuse a flight that is long past: it is probably another day's, of the same number."""
    if flight and flight.best_time < clock.now() - FORGOTTEN_JOB:
        message = _("%s was more than 12 hours ago. Give the id of the right day’s flight.")
        raise serializers.ValidationError(message % flight)
    return flight


class DetailsSerializer(serializers.ModelSerializer):
    codes = serializers.ListField(
        child=serializers.CharField(max_length=8), max_length=passengers.MOST_CODES, required=False
    )
    inbound = _optional(Flight.objects.all(), "The arriving flight.")
    outbound = _optional(Flight.objects.all(), "The departing flight.")
    origin = _optional(
        Place.objects.filter(retired=False), "Where to meet, if not the usual place."
    )
    destination = _optional(
        Place.objects.filter(retired=False),
        "Where to go. With an `outbound`, a lounge in which to wait for it.",
    )
    travels_with = _optional(
        Passenger.objects.all(), "A passenger whose party this one joins. Null leaves the party."
    )
    allow_duplicate = serializers.BooleanField(
        default=False, help_text="True answers a 409 `duplicate`: this is another passenger."
    )

    class Meta:
        model = Passenger
        fields = _DETAILS
        extra_kwargs = {
            "notified_at": {"required": False},
            "mobility": {"help_text": "A correction. If empty, it follows from the codes."},
        }

    def validate_outbound(self, flight: Flight | None) -> Flight | None:
        return _refuse_old_flight(flight)


class HelpSerializer(DetailsSerializer):
    here = serializers.BooleanField(
        default=True, help_text="False books a departing passenger who has not turned up yet."
    )

    class Meta(DetailsSerializer.Meta):
        fields = [*_DETAILS, "travels_with", "here", "allow_duplicate"]

    # Only for a new request. After a rebooking to a later day, the arrival is rightly in the past.
    def validate_inbound(self, flight: Flight | None) -> Flight | None:
        return _refuse_old_flight(flight)


class ChangeSerializer(VersionSerializer, DetailsSerializer):
    class Meta(DetailsSerializer.Meta):
        fields = [*_DETAILS, "travels_with", "version", "allow_duplicate"]


class HereSerializer(serializers.Serializer):
    origin = _optional(Place.objects.filter(retired=False), "Where the passenger is.")


class CheckSerializer(serializers.Serializer):
    waived = serializers.BooleanField(default=False, help_text="They are happy to wait alone.")


class PassengerSerializer(serializers.ModelSerializer):
    codes = serializers.ListField(child=serializers.CharField())
    job = serializers.SerializerMethodField()
    warning = serializers.SerializerMethodField(help_text="Why the `destination` is not used.")

    class Meta:
        model = Passenger
        fields = ["id", "state", "source", *_DETAILS, "party", "left_alone_at", "erased_at"]
        fields += ["job", "warning"]

    def get_warning(self, passenger: Passenger) -> str | None:
        destination = passenger.outbound_id and passenger.destination
        return (destination and passengers.why_not_on_the_way(destination)) or None

    @extend_schema_field(JobSerializer(allow_null=True, help_text="The latest job."))
    def get_job(self, passenger: Any) -> Any:
        jobs = passenger.all_jobs
        return self._job.to_representation(jobs[-1]) if jobs else None

    @cached_property
    def _job(self) -> JobSerializer:
        # Every role that reaches these routes sees what an agent does.
        return JobSerializer(context={**self.context, "role": Role.AGENT})


# Shared, because a new request is answered while it holds the airport's lock.
_PASSENGER = PassengerSerializer()


class PassengerViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AirportViewSet):
    """A passenger's request for help. Their journey becomes jobs."""

    read_roles = write_roles = DESK
    queryset = (
        Passenger.objects.order_by("-id")
        .select_related("destination")
        .prefetch_related(
            Prefetch("jobs", JobSerializer.prefetched(Job.objects.in_journey()), "all_jobs")
        )
    )
    serializer_class = PassengerSerializer
    filterset_class = PassengerFilter

    @extend_schema(request=HelpSerializer, responses={201: PassengerSerializer})
    def create(self, request: Request) -> Response:
        """Request help. Give a flight, both flights of a connection, or both places."""
        details = self.validated(HelpSerializer)
        if details.pop("here") and not details.get("inbound"):
            details["present_at"] = details.get("present_at") or clock.now()
        # A request with no flight and no booking reference is never a duplicate.
        is_booked = any(map(details.get, ("inbound", "outbound", "booking_reference")))
        with changing(self.airport):
            if not details.pop("allow_duplicate") and is_booked:
                refuse_duplicate(self.airport, details)
            passenger = passengers.request_help(self.airport, by=self.user, **details)
        return self._show(passenger, status.HTTP_201_CREATED)

    @extend_schema(request=ChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change a request. Its job changes with it, even if it is under way."""
        return self._change()

    @extend_schema(request=VersionSerializer)
    @action(["POST"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancel what is left of the journey."""
        passenger, seen = self.get_object(), self.validated(VersionSerializer)
        passengers.cancel_passenger(self.airport, passenger, by=self.user, **seen)
        return self._show(passenger)

    @extend_schema(request=ChangeSerializer)
    @action(["POST"], detail=True)
    def reinstate(self, request: Request, pk: str) -> Response:
        """Undo a cancellation or a no-show. If the flight has left, give the new one."""
        return self._change(again=True)

    @extend_schema(request=HereSerializer)
    @action(["POST"], detail=True)
    def here(self, request: Request, pk: str) -> Response:
        """This booked passenger has turned up: start the wait."""
        passenger, where = self.get_object(), self.validated(HereSerializer)
        passengers.mark_present(self.airport, passenger, by=self.user, **where)
        return self._show(passenger)

    @extend_schema(request=CheckSerializer)
    @action(["POST"], detail=True, url_path="check-on")
    def check_on(self, request: Request, pk: str) -> Response:
        """Someone has been to this passenger, who is waiting alone at a gate."""
        passenger, answer = self.get_object(), self.validated(CheckSerializer)
        passengers.check_on(self.airport, passenger, by=self.user, **answer)
        return self._show(passenger)

    def _change(self, *, again: bool = False) -> Response:
        passenger, details = self.get_object(), self.validated(ChangeSerializer, partial=True)
        namesake = details.pop("allow_duplicate", False)
        in_person.change_request(
            self.airport, passenger, details, by=self.user, namesake=namesake, again=again
        )
        return self._show(passenger)

    def _show(self, passenger: Passenger, code: int = status.HTTP_200_OK) -> Response:
        fresh: Any = Passenger.objects.get(pk=passenger.pk)
        jobs = Job.objects.in_journey().filter(passenger=fresh)
        fresh.all_jobs = list(JobSerializer.prefetched(jobs))
        return Response(_PASSENGER.to_representation(fresh), code)
