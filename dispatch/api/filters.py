"""What the day's lists can be filtered by."""

from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters

from airports.api.filters import IdFilter, TimeFilter
from dispatch.models import Alert, Assignment, Event, Job, Passenger, Trip
from dispatch.rules.names import name_key


class PassengerFilter(filters.FilterSet):
    flight = IdFilter(method="on_flight", help_text="Arriving or departing on this flight.")
    name = filters.CharFilter(method="named")

    class Meta:
        model = Passenger
        fields = ["state", "source"]

    def on_flight(self, passengers: QuerySet, name: str, flight: int) -> QuerySet:
        return passengers.filter(Q(inbound=flight) | Q(outbound=flight))

    def named(self, passengers: QuerySet, name: str, text: str) -> QuerySet:
        whole = Q(name_key=name_key(text)) & ~Q(name_key="")
        return passengers.filter(Q(name__icontains=text) | whole)


class JobFilter(filters.FilterSet):
    open = filters.BooleanFilter("closed_at", "isnull")
    state = filters.MultipleChoiceFilter(choices=Job.State.choices, distinct=False)
    flight = IdFilter()
    passenger = IdFilter()
    ready_from = TimeFilter("ready_at", "gte")
    ready_before = TimeFilter("ready_at", "lt")

    class Meta:
        model = Job
        fields = ["kind", "prebooked"]


class AssignmentFilter(filters.FilterSet):
    open = filters.BooleanFilter("ended_at", "isnull")
    job = IdFilter()
    escort = IdFilter()

    class Meta:
        model = Assignment
        fields = ["state"]


class TripFilter(filters.FilterSet):
    open = filters.BooleanFilter("ended_at", "isnull")
    escort = IdFilter()
    vehicle = IdFilter()
    started_from = TimeFilter("started_at", "gte")
    started_before = TimeFilter("started_at", "lt")

    class Meta:
        model = Trip
        fields = ["escort", "vehicle"]


class EventFilter(filters.FilterSet):
    job = IdFilter()
    escort = IdFilter()
    after = IdFilter("id", "gt", help_text="Only events after the one with this id.")
    recorded_from = TimeFilter("recorded_at", "gte")
    recorded_before = TimeFilter("recorded_at", "lt")

    class Meta:
        model = Event
        fields = ["kind"]


class AlertFilter(filters.FilterSet):
    open = filters.BooleanFilter("cleared_at", "isnull")

    class Meta:
        model = Alert
        fields = ["kind"]
