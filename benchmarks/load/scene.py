"""`python -m benchmarks.load.scene AIRPORTS ESCORTS JOBS`: fill a database, and print its keys."""

import json
import random
import sys
from datetime import timedelta
from typing import Any

import django

SHARE_OF_CODES = {"WCHR": 49, "WCHS": 35, "WCHC": 7, "BLND": 5, "DPNA": 1, "MAAS": 3}
PASSENGERS_PER_FLIGHT = 5
BOARDS = 5


def build(code: str, escorts: int, jobs: int, boards: int, chance: random.Random) -> dict[str, Any]:
    """O'Hare Terminal 3, with everyone signed in and the jobs spread over the coming two hours."""
    from django.test import Client

    from airports import clock
    from airports.accounts.tokens import issue_token
    from airports.layouts.saving import save_layout
    from airports.layouts.starters import starter_layout
    from airports.models import Flight, User
    from airports.setup.services import create_airport
    from airports.transactions.changes import changing
    from dispatch.models import Escort
    from dispatch.services import duty, passengers

    airport = create_airport(code, accept_seconds=600)
    save_layout(airport, starter_layout("ohare"))
    gates, now = list(airport.places.filter(kind="gate")), clock.now()

    def account(role: str, number: int = 0) -> User:
        user = User.objects.create(username=f"{code}-{role}-{number}")
        airport.memberships.create(user=user, role=role)
        return user

    def session(user: User) -> str:
        browser = Client()
        browser.force_login(user, "airports.sessions.PasswordBackend")
        return browser.cookies["sessionid"].value

    def flights(direction: str, first_minute: int) -> list[Flight]:
        return Flight.objects.bulk_create(
            Flight(
                airport=airport,
                direction=direction,
                number=f"X{direction[0].upper()}{number + 1}",
                scheduled_at=now + timedelta(minutes=first_minute + chance.randint(0, 110)),
                gate=chance.choice(gates),
            )
            for number in range(max(jobs // PASSENGERS_PER_FLIGHT, 1))
        )

    phones = []
    with changing(airport):
        for number in range(escorts):
            user = account("escort", number)
            skills = ["transfer"] if number % 3 else []
            escort = Escort.objects.create(airport=airport, user=user, name=user, skills=skills)
            start = now - timedelta(minutes=chance.randint(0, 360))
            shift = airport.shifts.create(
                escort=escort, starts_at=start, ends_at=start + timedelta(hours=8)
            )
            if (latest := start + timedelta(hours=5.5)) > now + timedelta(hours=1):
                shift.breaks.create(
                    earliest=latest - timedelta(hours=3), latest=latest, seconds=1800
                )
            duty.sign_in(airport, escort, place=chance.choice(gates))
            phones.append(session(user))
        arriving, departing = flights("arrival", 6), flights("departure", 180)
        for number in range(jobs):
            passengers.request_help(
                airport,
                name=f"Booked Example {number}",
                codes=chance.choices(list(SHARE_OF_CODES), list(SHARE_OF_CODES.values())),
                inbound=chance.choice(arriving),
                outbound=chance.choice(departing) if chance.random() < 0.3 else None,
                notified_at=now - timedelta(days=3),
            )
    return {
        "code": code,
        "phones": phones,
        "boards": [session(account("dispatcher", number)) for number in range(boards)],
        "agent": issue_token(airport, account("agent"), "Load trial")[1],
        "departures": [flight.pk for flight in departing],
        "gates": [gate.pk for gate in gates],
    }


if __name__ == "__main__":
    django.setup()
    airports, escorts, jobs = map(int, sys.argv[1:])
    chance = random.Random(1)
    scene = [
        build(f"A{number}", escorts // airports, jobs // airports, boards, chance)
        for number in range(airports)
        for boards in [len(range(number, BOARDS, airports))]
    ]
    json.dump(scene, sys.stdout)
