"""Erasing who a passenger was and what they needed. Their jobs' times stay, for the reports."""

from collections.abc import Collection
from datetime import timedelta

from django.db import connection, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, IdempotencyKey, User
from airports.transactions.changes import COMMIT_LAG, changing
from dispatch.intake.services.messages import REPEAT_WINDOW
from dispatch.intake.typeb import records, redaction
from dispatch.models import Job, Listing, Message, Passenger
from dispatch.privacy import traces
from dispatch.rules import facts
from dispatch.rules.names import name_key
from dispatch.services.events import record
from dispatch.services.likeness import Identity

ERASED = records.ERASED
KEEP_RESPONSES = timedelta(days=1)
BATCH = 1000
# Emptying SQLite's write-ahead log waits for readers and blocks writers, so keep the wait short.
LOG_WAIT_MILLISECONDS = 500


_BLANKS = {
    "name": "",
    "name_key": "",
    "booking_reference": "",
    "seat": "",
    "codes": [],
    "notes": "",
    "mobility": "",
}


def journeys_of(airport: Airport, name: str) -> QuerySet[Passenger]:
    """Return the journeys, not yet erased, of everyone whose name this is or is part of."""
    journeys = airport.passengers.filter(erased_at=None)
    keyed = journeys.filter(name_key=name_key(name)).values_list("pk", "name")
    same = [pk for pk, held in keyed if traces.is_found_by(name, held)]
    return journeys.filter(Q(pk__in=same) | Q(name__icontains=name))


def erase_passenger(airport: Airport, passenger: Passenger, *, by: User | None = None) -> None:
    """Erase one passenger, on request, from every place that can hold their details."""
    passenger.refresh_from_db()
    search = _Search(airport, traces.identities_of(passenger), passenger)
    with changing(airport):
        passenger.refresh_from_db()
        if passenger.erased_at:
            return
        if passenger.state == Passenger.State.ACTIVE:
            refusal = _("This passenger still needs help. Finish or cancel the journey first.")
            raise Conflict("journey_open", refusal, {"passenger_state": passenger.state})
        search.erase_found()
        _erase_stored_responses(airport)
        _blank([passenger.pk])
        record(facts.Erased(), job=passenger.jobs.in_journey().last(), about=passenger, by=by)
    passenger.refresh_from_db()


def erase_name(airport: Airport, name: str, booking_reference: str = "") -> None:
    """Erase someone from the messages and files that have not become a journey."""
    search = _Search(airport, {Identity(name, booking_reference)}, None)
    with changing(airport):
        search.erase_found()


class _Search:
    """Finds a person before the airport's lock is taken, because reading every message is slow."""

    def __init__(
        self, airport: Airport, identities: set[Identity], passenger: Passenger | None
    ) -> None:
        self.airport, self.identities, self.passenger = airport, identities, passenger
        self.since = clock.now() - COMMIT_LAG
        self.found = traces.of_person(airport, identities, passenger)

    def erase_found(self) -> None:
        among = Q(pk__in=[message.pk for message in self.found.messages])
        among |= Q(received_at__gte=self.since) | Q(handled_at__gte=self.since)
        mentions = traces.mentions_of(self.airport, self.identities, self.passenger, among)
        names = {identity.name for identity in self.identities}
        for message in traces.Traces(mentions).messages:
            if message.kind != Message.Kind.REQUEST:
                gone = [each.entry for each in mentions if each.entry and each.message == message]
                message.conclude(text=redaction.redact(message.text, gone, names))
            elif message.state == Message.State.APPLIED:
                message.conclude(text="")
            else:
                message.conclude(text="", state=Message.State.DISMISSED, awaited=[])
        # A file cannot be edited, so delete it. The user can upload it again.
        self.airport.uploads.filter(pk__in=[upload.pk for upload in self.found.uploads]).delete()
        transaction.on_commit(_empty_write_ahead_log, robust=True)


def erase_expired(airport: Airport) -> None:
    """Erase everything that has outlived the airport's retention period."""
    now = clock.now()
    cutoff = now - timedelta(days=airport.retention_days)
    lately = Job.objects.filter(
        Q(ready_at__gte=cutoff) | Q(closed_at__gte=cutoff), passenger=OuterRef("pk")
    )
    expired = (
        airport.passengers.filter(~Exists(lately), erased_at=None, notified_at__lt=cutoff)
        .exclude(inbound__scheduled_at__gte=cutoff)
        .exclude(outbound__scheduled_at__gte=cutoff)
    )
    # In batches, so that live writes get their turn.
    while batch := list(expired.values_list("pk", flat=True)[:BATCH]):
        _blank(batch)
    old = airport.messages.filter(received_at__lt=cutoff)
    old.in_inbox().update(state=Message.State.DISMISSED, awaited=[])
    old.exclude(text="").update(text="")
    old.filter(received_at__lt=now - REPEAT_WINDOW).exclude(digest="").update(digest="")
    IdempotencyKey.objects.filter(airport=airport, created_at__lt=now - KEEP_RESPONSES).delete()
    transaction.on_commit(_empty_write_ahead_log, robust=True)


def _blank(passenger_ids: Collection[int]) -> None:
    Listing.objects.filter(passenger__in=passenger_ids).delete()
    Passenger.objects.filter(pk__in=passenger_ids).update(erased_at=clock.now(), **_BLANKS)


def _empty_write_ahead_log() -> None:
    """SQLite's log keeps old pages. If a reader is in the way, the next sweep empties it."""
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        [usual] = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout = {LOG_WAIT_MILLISECONDS}")
        try:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual}")


def _erase_stored_responses(airport: Airport) -> None:
    """Empty every stored API response with a passenger in it: this one may have had other names.

    Their keys stay, so that no write is done twice.
    """
    answers = IdempotencyKey.objects.filter(airport=airport).alias(text=Cast("body", TextField()))
    answers.filter(text__contains='"codes"').update(body={"erased": True})
