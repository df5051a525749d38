"""Passengers who travel together. Call these inside `changing(airport)`."""

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from airports.models import Airport
from dispatch.models import Passenger


def travel_with(airport: Airport, passenger: Passenger, other: Passenger | None) -> list[int]:
    """Move a saved passenger to the party of `other`, or out of their own.

    Return the ids of the other passengers whose party has changed.
    """
    if other:
        other.refresh_from_db()
        if problem := _problem(airport, passenger, other):
            raise ValidationError({"travels_with": problem})
        if other.party and other.party == passenger.party:
            return []
    changed = _leave(passenger)
    if other:
        passenger.party = other.party or other.pk
        changed += [] if other.party else [other.pk]
        other.party = passenger.party
        Passenger.objects.filter(pk__in=[passenger.pk, other.pk]).update(party=passenger.party)
    return changed


def leave_if_parted(passenger: Passenger) -> list[int]:
    """Take a passenger out of a party whose way they no longer share. Return as `travel_with`."""
    other = others_in_party(passenger).first()
    return _leave(passenger) if other and _way(other) != _way(passenger) else []


def _leave(passenger: Passenger) -> list[int]:
    if passenger.party is None:
        return []
    others = list(others_in_party(passenger).values_list("pk", flat=True))
    # The number must stay the id of a member, or it could be given to a second party.
    renumbered = others if len(others) == 1 or passenger.party == passenger.pk else []
    number = min(others) if len(others) > 1 else None
    Passenger.objects.filter(pk__in=renumbered).update(party=number)
    passenger.party = None
    passenger.save(update_fields=["party"])
    return renumbered


def others_in_party(passenger: Passenger) -> QuerySet[Passenger]:
    if passenger.party is None:
        return Passenger.objects.none()
    members = Passenger.objects.filter(airport=passenger.airport_id, party=passenger.party)
    return members.exclude(pk=passenger.pk)


def _way(passenger: Passenger) -> tuple[int | None, ...]:
    flights = passenger.inbound_id, passenger.outbound_id
    return flights if any(flights) else (*flights, passenger.origin_id, passenger.destination_id)


def _problem(airport: Airport, passenger: Passenger, other: Passenger) -> str:
    if other.airport_id != airport.pk:
        return _("This belongs to another airport.")
    if other == passenger:
        return _("Give another passenger.")
    if other.state != Passenger.State.ACTIVE:
        return _("That passenger’s journey is over.")
    if _way(other) != _way(passenger):
        return _("A party has the same flights or, with none, the same two places.")
    return ""
