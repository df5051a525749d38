"""The demo's airport, accounts and escorts. Every name is made up."""

import secrets
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count

from django.contrib.auth.hashers import make_password
from django.db import transaction

from airports.layouts.saving import save_layout
from airports.layouts.starters import starter_layout
from airports.models import Airport, Membership, Role, User
from airports.setup.services import create_airport
from dispatch.models import Escort

CODE = "DEMO"
STARTER = "ohare"
REST_BETWEEN_SHIFTS = timedelta(hours=11)

_GIVEN = (
    *("Ada", "Ben", "Cleo", "Dev", "Edie", "Finn", "Gia", "Hugo", "Ines", "Jon", "Kira", "Leo"),
    *("Mina", "Noor", "Omar", "Pia", "Quinn", "Rosa", "Sami", "Tess", "Uma", "Vic", "Wen", "Xia"),
    *("Yusuf", "Zoe", "Arlo", "Bea", "Cyrus", "Dara", "Eli"),
)
_STAFF = ("Sample", "Demo", "Mockup", "Standin")
_TRAVELLERS = ("Example", "Placeholder", "Fictional", "Specimen", "Pretend", "Madeup", "Imaginary")


def passenger_name(number: int) -> str:
    return f"{_GIVEN[number % len(_GIVEN)]} {_TRAVELLERS[number % len(_TRAVELLERS)]}"


@transaction.atomic
def create_demo_airport() -> tuple[Airport, str]:
    """Replace any earlier demo. Return the airport and the password of its accounts."""
    Airport.objects.filter(code=CODE).delete()
    airport = create_airport(
        CODE, name="O’Hare Terminal 3", timezone="America/Chicago", arrival_handling_seconds=600
    )
    save_layout(airport, starter_layout(STARTER))
    password = secrets.token_hex(5)
    digest = make_password(password)
    for given, role in zip(("Alex", "Dana", "Gus", "Robin", "Val"), Role, strict=True):
        user, _ = User.objects.update_or_create(
            username=role.value,
            defaults={"first_name": given, "last_name": "Demo", "password": digest},
        )
        User.objects.filter(pk=user.pk).update(last_login=None, is_active=True)
        Membership.objects.create(airport=airport, user=user, role=role)
    return airport, password


class EscortPool:
    """Creates escorts as the shifts need them, and reuses those who have had their rest."""

    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        self._rested_at: dict[Escort, datetime] = {}
        self._numbers: Iterator[int] = count()

    def for_shift(self, starts_at: datetime, ends_at: datetime, skills: list[str]) -> Escort:
        rested = (e for e, at in self._rested_at.items() if at <= starts_at and e.skills == skills)
        escort = next(rested, None) or self._hire(skills)
        self._rested_at[escort] = ends_at + REST_BETWEEN_SHIFTS
        return escort

    def _hire(self, skills: list[str]) -> Escort:
        number = next(self._numbers)
        return Escort.objects.create(
            airport=self.airport,
            name=f"{_GIVEN[number % len(_GIVEN)]} {_STAFF[number % len(_STAFF)]}",
            staff_number=f"{1001 + number}",
            skills=skills,
        )
