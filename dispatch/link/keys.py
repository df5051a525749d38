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

# Ends the link of a journey that nobody closed.
OUTLASTS = timedelta(hours=24)


class Claim(NamedTuple):
    """What a link says, under its signature."""

    passenger: int
    notified: int
    serial: int = 0


def address_for(request: HttpRequest, passenger: Passenger) -> str:
    claim = Claim(passenger.pk, clock.to_seconds(passenger.notified_at), passenger.link_serial)
    key = _signer().sign("-".join(map(str, claim)))
    return public_address(request, reverse("link", args=[key]))


def claim_of(key: str) -> Claim | None:
    """Return what a key says if this server made it. This takes no query."""
    try:
        return Claim(*map(int, _signer().unsign(key).split("-")))
    except signing.BadSignature:
        return None


def passenger_for(claim: Claim) -> Passenger | None:
    """Return the passenger whose link this is, while it works."""
    passenger = (
        Passenger.objects.select_related("airport", "inbound", "outbound")
        .filter(pk=claim.passenger, link_serial=claim.serial)
        .first()
    )
    # After a restore an id can be given out again, but only to someone who asked later.
    if passenger is None or clock.to_seconds(passenger.notified_at) > claim.notified:
        return None
    return passenger if is_live(passenger) else None


def is_live(passenger: Passenger) -> bool:
    flights = [flight.best_time for flight in (passenger.inbound, passenger.outbound) if flight]
    times = [passenger.notified_at, passenger.present_at, passenger.due_at, *flights]
    return (
        passenger.state == Passenger.State.ACTIVE
        and passenger.erased_at is None
        and clock.now() < max(filter(None, times)) + OUTLASTS
    )


@lru_cache(maxsize=128)
def qr_code(address: str) -> str:
    """Return the address as a picture, in a data URI."""
    return segno.make_qr(address).svg_data_uri(light="white", omitsize=True)


def _signer() -> signing.Signer:
    return signing.Signer(salt="dispatch.link", sep=".")
