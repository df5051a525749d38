from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta, timezone

import pytest
from django.db import connections
from django.db.models.sql.compiler import SQLCompiler

from airports.models import Flight
from airports.shortcuts.prepared import Prepared
from tests.factories import make_airport, make_flight, minutes

pytestmark = pytest.mark.usefixtures("advance")


def departures(airport_id, number, until):
    # The arguments are used out of order, one of them twice, and beside a constant.
    flights = Flight.objects.filter(scheduled_at__lt=until, direction="departure", number=number)
    return flights.filter(airport=airport_id, gate__airport=airport_id).select_related("gate")


def test_each_call_gives_the_rows_that_the_queryset_would(airport, django_assert_num_queries):
    other = make_airport("OTH")
    soon, later = make_flight(airport, in_minutes=10), make_flight(airport, in_minutes=2000)
    foreign = make_flight(other, in_minutes=10)
    make_flight(airport, "arrival", in_minutes=10)
    prepared = Prepared(departures)

    assert prepared(airport.pk, "XX100", minutes(3000)) == [soon, later]
    assert prepared(other.pk, "XX100", minutes(3000)) == [foreign]
    assert prepared.first(airport.pk, "' OR ''='", minutes(3000)) is None
    with django_assert_num_queries(1):
        [found] = prepared(
            airport.pk, "XX100", minutes(20).astimezone(timezone(timedelta(hours=-5)))
        )
        assert (found, found.scheduled_at, found.gate.code) == (soon, minutes(10), "G2")


def test_the_sql_is_built_only_for_the_first_call(airport, monkeypatch):
    flight, prepared = make_flight(airport, in_minutes=10), Prepared(departures)
    prepared(airport.pk, "XX999", minutes(20))
    monkeypatch.delattr(SQLCompiler, "as_sql")

    assert prepared(airport.pk, "XX100", minutes(20)) == [flight]


def test_threads_get_the_rows_of_their_own_arguments(transactional_db):
    airport, until = make_airport(), minutes(100)
    numbers = [make_flight(airport, number=f"XX{number}").number for number in range(1, 5)]
    prepared = Prepared(departures)

    def ask(number):
        try:
            return {prepared.first(airport.pk, number, until).number for _ in range(100)}
        finally:
            connections.close_all()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, numbers)) == [{number} for number in numbers]
