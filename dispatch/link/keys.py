"""A passenger's link is signed, so it is never stored. It ends with the journey, or if replaced."""

from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

import segno
from django.core import signing
from django.http import HttpRequest
from django.urls import reverse

from airports import clock
from airports.web.addresses import public_address
from dispatch.models import Passenger

# If a request is never closed, its link ends this long after its last known time.
EXPIRES_AFTER = timedelta(hours=24)


class LinkKey(NamedTuple):
    """The signed content of a passenger's link."""

    passenger: int
    notified: int
    serial: int = 0


def link_url(request: HttpRequest, passenger: Passenger) -> str:
    link_key = LinkKey(passenger.pk, clock.to_seconds(passenger.notified_at), passenger.link_serial)
    key = _signer().sign("-".join(map(str, link_key)))
    return public_address(request, reverse("link", args=[key]))


def read_key(key: str) -> LinkKey | None:
    """Return the content of a key, or None if its signature is wrong. Makes no query."""
    try:
        return LinkKey(*map(int, _signer().unsign(key).split("-")))
    except signing.BadSignature:
        return None


def passenger_for(link_key: LinkKey) -> Passenger | None:
    """Return the passenger whose link this is, while it works."""
    passenger = (
        Passenger.objects.select_related("airport", "inbound", "outbound")
        .filter(pk=link_key.passenger, link_serial=link_key.serial)
        .first()
    )
    # After a restore, the id may belong to another passenger, who then has a later `notified_at`.
    if passenger is None or clock.to_seconds(passenger.notified_at) > link_key.notified:
        return None
    return passenger if link_works(passenger) else None


def link_works(passenger: Passenger) -> bool:
    flights = [flight.best_time for flight in (passenger.inbound, passenger.outbound) if flight]
    times = [passenger.notified_at, passenger.present_at, passenger.due_at, *flights]
    return (
        passenger.state == Passenger.State.ACTIVE
        and passenger.erased_at is None
        and clock.now() < max(filter(None, times)) + EXPIRES_AFTER
    )


@lru_cache(maxsize=128)
def qr_code(address: str) -> str:
    """Return the address as a picture, in a data URI."""
    return segno.make_qr(address).svg_data_uri(light="white", omitsize=True)


def _signer() -> signing.Signer:
    return signing.Signer(salt="dispatch.link", sep=".")
