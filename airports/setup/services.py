"""Creating airports, and changing their settings and service codes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from airports.core.signals import settings_changed
from airports.core.skills import clean_skills
from airports.models import Airport, Revision, ServiceCode, User
from airports.queries.needs import DEFAULT_CODES
from airports.transactions.changes import changing
from airports.transactions.install_lock import install_lock


@install_lock()
def create_airport(code: str, *, name: str = "", **values: Any) -> Airport:
    """Create an airport with the usual service codes, or raise `ValidationError`."""
    code = code.strip().upper()
    airport = Airport(code=code, name=name or code, **values)
    airport.full_clean()
    airport.save()
    Revision.objects.create(airport=airport)
    ServiceCode.objects.bulk_create(
        ServiceCode(airport=airport, code=service_code, meaning=meaning, **needs)
        for service_code, (meaning, needs) in DEFAULT_CODES.items()
    )
    return airport


def change_airport(airport: Airport, *, by: User | None = None, **values: Any) -> Airport:
    """Change settings. Open jobs and the plan are updated at once."""
    with _changing_settings(airport, by):
        airport.refresh_from_db()
        for name, value in values.items():
            setattr(airport, name, value)
        airport.full_clean()
        airport.save()
    return airport


def save_service_code(entry: ServiceCode, *, by: User | None = None, **values: Any) -> None:
    for name, value in values.items():
        setattr(entry, name, value)
    entry.code = entry.code.strip().upper()
    entry.skills = clean_skills(entry.skills)
    with _changing_settings(entry.airport, by):
        if not re.fullmatch(r"[A-Z0-9]{4}", entry.code):
            raise ValidationError({"code": _("A code is four letters or digits, such as WCHR.")})
        if entry.airport.service_codes.exclude(pk=entry.pk).filter(code=entry.code).exists():
            raise ValidationError({"code": _("This code is already in the list.")})
        entry.full_clean()
        entry.save()


def remove_service_code(entry: ServiceCode, *, by: User | None = None) -> None:
    with _changing_settings(entry.airport, by):
        ServiceCode.objects.get(pk=entry.pk).delete()


@contextmanager
def _changing_settings(airport: Airport, by: User | None) -> Iterator[None]:
    with changing(airport):
        yield
        settings_changed.send(Airport, airport=airport, by=by)
