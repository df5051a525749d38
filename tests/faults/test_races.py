"""Several people take one name, or save one record, at the same moment, on PostgreSQL."""

from tests.conftest import need_services
from tests.stack.install import Install


def test_of_eight_at_once_one_succeeds_and_the_others_are_told_why():
    need_services()
    with Install() as install:
        install.start_services()
        seen = install.python("manage.py", "shell", "-v0", "-c", RACES)

    assert seen.splitlines() == [
        "member 1 7",
        "member in any case 1 7",
        "airport 1 7",
        "template 1 7",
        "shift 1 7",
    ]


RACES = """
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from django.db import connection
from django.test import Client
from airports.models import User
from tests.factories import PASSWORD, make_airport, make_escort, make_shift
from tests.forms import form_on

airport = make_airport(dispatching=False)
admin = User.objects.create_superuser("root")
clients = [Client(headers={"Host": "localhost"}) for _ in range(8)]
for client in clients:
    client.force_login(admin)

def race(name, url, fields, refusal):
    start = Barrier(8)
    def post(n):
        start.wait()
        options = {"content_type": "application/json"} if "/api/" in url else {}
        try:
            return clients[n].post(url, fields(n), **options)
        finally:
            connection.close()
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(post, range(8)))
    saved = sum(answer.status_code in (201, 302) for answer in answers)
    print(name, saved, sum(refusal in answer.text for answer in answers))

members, roster = "/api/v1/airports/TST/members/", "/airports/TST/roster/"
account = {"role": "agent", "password": PASSWORD}
race("member", members, lambda n: account | {"username": "dee"}, "is taken")
names = ["E" * n + "e" * (8 - n) for n in range(8)]
race("member in any case", members, lambda n: account | {"username": names[n]}, "is taken")
race("airport", "/api/v1/airports/", lambda n: {"code": "NEW", "timezone": "UTC"}, "already")
templates = [{"code": code, "break_minutes": 0} for code in "Ee" * 4]
race("template", roster + "templates/", lambda n: templates[n], "already a")
escorts = [make_escort(airport, account=False) for _ in range(9)]
page = f"{roster}shifts/{make_shift(escorts[8]).pk}/"
opened = form_on(clients[0].get(page), "day")
race("shift", page, lambda n: opened | {"escort": escorts[n].pk}, "after you opened it")
"""


def test_a_large_batch_of_flights_that_meets_an_edit_in_a_deadlock_is_saved_after_it():
    need_services()
    with Install() as install:
        install.start_services()
        seen = install.python("manage.py", "shell", "-v0", "-c", DEADLOCK)

    assert seen.splitlines() == ["G4 True"]


DEADLOCK = """
import time
from threading import Event, Thread
from django.db import connection
from airports.changes import changing
from airports.codeshares import FlightUpdate
from dispatch.intake.services import flight_batches, flights
from tests.factories import make_airport, make_flight, minutes

airport = make_airport(dispatching=False)
flight = make_flight(airport, in_minutes=10_000)
flight_batches.MANY_FLIGHTS = 0
locked = Event()

def edit():
    with changing(airport), connection.cursor() as cursor:
        # The batch is the one that PostgreSQL ends, as it is when it has waited longer.
        cursor.execute("SET deadlock_timeout = '20s'")
        locked.set()
        while not cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchone():
            time.sleep(0.01)
        flights.change(flight, gate_text="G4")
    connection.close()

editor = Thread(target=edit)
editor.start()
locked.wait()
late = {"estimated_at": minutes(10_030)}
flights.upsert(airport, [FlightUpdate("departure", ["XX100"], flight.scheduled_at, late)])
editor.join()
flight.refresh_from_db()
print(flight.gate_text, flight.estimated_at == late["estimated_at"])
"""
