"""The demo's airport, accounts, escorts and vehicles. Every name is made up."""

import secrets
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count

from django.contrib.auth.hashers import make_password
from django.db import transaction

from airports.layouts.saving import save_layout
from airports.models import Airport, Membership, Role, User, Vehicle
from airports.rules.standards import WaitClass
from airports.setup.services import create_airport
from dispatch.models import Escort, Shift
from dispatch.simulation.ride_days import TWO_ON_FOOT
from escortops.demo.terminal import VEHICLES, demo_draft

CODE = "DEMO"
REST_BETWEEN_SHIFTS = timedelta(hours=11)
# So that a driver who finishes late does not keep the vehicle from the next.
VEHICLE_TURNAROUND = timedelta(hours=1)
# The US rules ask for prompt help and give no minutes, so the targets are a made-up contract's.
CONTRACT = {
    WaitClass.ARRIVING_PREBOOKED: [[80, 10], [95, 20]],
    WaitClass.ARRIVING_UNBOOKED: [[80, 20], [95, 30]],
    WaitClass.DEPARTING_PREBOOKED: [[80, 10], [95, 20]],
    WaitClass.DEPARTING_UNBOOKED: [[80, 20], [95, 30]],
}

_GIVEN = (
    *("Ada", "Ben", "Cleo", "Dev", "Edie", "Finn", "Gia", "Hugo", "Ines", "Jon", "Kira", "Leo"),
    *("Mina", "Noor", "Omar", "Pia", "Quinn", "Rosa", "Sami", "Tess", "Uma", "Vic", "Wen", "Xia"),
    *("Yusuf", "Zoe", "Arlo", "Bea", "Cyrus", "Dara", "Eli"),
)
_STAFF = ("Sample", "Demo", "Mockup", "Standin")
_TRAVELLERS = ("Example", "Placeholder", "Fictional", "Specimen", "Pretend", "Madeup", "Imaginary")


def passenger_name(number: int) -> str:
    return f"{_GIVEN[number % len(_GIVEN)]} {_TRAVELLERS[number % len(_TRAVELLERS)]}"


def seat_of(number: int) -> str:
    return f"{3 + number % 29}{'ACDF'[number % 4]}"


@transaction.atomic
def create_demo_airport() -> tuple[Airport, str]:
    """Replace any earlier demo. Return the airport and the password of its accounts."""
    Airport.objects.filter(code=CODE).delete()
    airport = create_airport(
        CODE,
        name="O’Hare Terminal 3",
        timezone="America/Chicago",
        arrival_handling_seconds=600,
        standard=Airport.Standard.CONTRACT,
        contract_targets=CONTRACT,
        passengers_on_foot=TWO_ON_FOOT.passengers,
        chairs_on_foot=TWO_ON_FOOT.chairs,
    )
    for name, kind in VEHICLES.items():
        airport.vehicle_kinds.create(name=name, passengers=kind.passengers, chairs=kind.chairs)
    save_layout(airport, demo_draft())
    airport.refresh_from_db()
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


class Staff:
    """Creates escorts and vehicles as the shifts need them, and reuses those that are free."""

    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        self._rested_at: dict[Escort, datetime] = {}
        self._booked: dict[Vehicle, list[tuple[datetime, datetime]]] = {}
        self._numbers: Iterator[int] = count()

    def shift(
        self, starts_at: datetime, ends_at: datetime, skills: list[str], kind: str | None
    ) -> Shift:
        """Return an unsaved shift, with a vehicle if its `kind` is given."""
        return Shift(
            airport=self.airport,
            escort=self._escort(starts_at, ends_at, skills),
            vehicle=self._vehicle(starts_at, ends_at + VEHICLE_TURNAROUND, kind) if kind else None,
            starts_at=starts_at,
            ends_at=ends_at,
        )

    def _vehicle(self, start: datetime, end: datetime, kind: str) -> Vehicle:
        fleet = [each for each in self._booked if each.kind.name == kind]
        free = (v for v in fleet if all(end <= a or b <= start for a, b in self._booked[v]))
        vehicle = next(free, None) or self.airport.vehicles.create(
            kind=self.airport.vehicle_kinds.get(name=kind), name=f"{kind.title()} {len(fleet) + 1}"
        )
        self._booked.setdefault(vehicle, []).append((start, end))
        return vehicle

    def _escort(self, starts_at: datetime, ends_at: datetime, skills: list[str]) -> Escort:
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
