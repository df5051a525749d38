"""The document that boards ask for every second. All of an airport's boards share one reading."""

import gzip
import threading
import time
from collections import defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple

from django.core.cache import cache
from django.utils.translation import get_language
from pydantic_core import to_json

from airports import clock
from airports.models import Airport, Revision
from dispatch.board.concerns import Concern
from dispatch.board.escorts import EscortRow
from dispatch.board.jobs import JobRow
from dispatch.board.picture import read_picture, table
from dispatch.board.service_level import service_level
from dispatch.models import FlowState

# However busy the airport, a reading serves for this long. With a call each second, a change is
# still on every board within two.
SHARED_SECONDS = 0.7
# However quiet, people walk on and waits grow.
UNCHANGED_SECONDS = 4
BEHIND_LIMIT = timedelta(seconds=15)

_reading: defaultdict[int, threading.Lock] = defaultdict(threading.Lock)


class Progress(NamedTuple):
    """How far the airport's changes, and the plan that follows them, have come."""

    revision: int
    serial: int | None
    planned_revision: int | None
    updated_at: datetime | None


class Feed(NamedTuple):
    stamp: str
    progress: Progress
    read_at: float
    # Gzipped JSON, with and without the passengers' details.
    private: bytes
    public: bytes


def feed_of(airport: Airport) -> Feed:
    key = f"board.feed:{airport.pk}:{get_language()}"
    with _reading[airport.pk]:
        feed: Feed | None = cache.get(key)
        if feed and time.time() - feed.read_at < SHARED_SECONDS:
            return feed
        progress = _progress(airport)
        if feed is None or feed.progress != progress:
            feed = _read(airport, progress)
            cache.set(key, feed, UNCHANGED_SECONDS)
        return feed


def _progress(airport: Airport) -> Progress:
    plan = (f"airport__flowstate__{name}" for name in ("serial", "revision", "updated_at"))
    return Progress(*Revision.objects.values_list("number", *plan).get(airport=airport))


def _is_stale(airport: Airport, progress: Progress, now: datetime) -> bool:
    if progress.updated_at and FlowState(updated_at=progress.updated_at).stale:
        return True
    if progress.planned_revision == progress.revision:
        return False
    # Changes carry no time, so this counts from when a board first saw the plan waiting for one.
    key = f"board.behind:{airport.pk}"
    serial, since = cache.get(key, (-1, now))
    if serial != progress.serial:
        since = now
        cache.set(key, (progress.serial, since), None)
    return now - since > BEHIND_LIMIT


def _read(airport: Airport, progress: Progress) -> Feed:
    read_at, now = time.time(), clock.now()
    stamp = f"{read_at:.3f}"
    stale = not airport.dispatching or _is_stale(airport, progress, now)
    picture = read_picture(airport, now, stale=stale)
    board = to_json(
        {
            "stamp": stamp,
            "now": clock.to_seconds(now),
            "dispatching": airport.dispatching,
            "stale": stale,
            "planned_at": progress.updated_at and clock.to_seconds(progress.updated_at),
            "layout": airport.layout_version,
            "service": service_level(airport),
            "concerns": table(Concern, picture.concerns),
            "jobs": table(JobRow, picture.jobs),
            "escorts": table(EscortRow, picture.escorts),
        }
    )
    private, public = (
        gzip.compress(b'{"board":%b,"passengers":%b}' % (board, to_json(who)), compresslevel=1)
        for who in (picture.passengers, {})
    )
    return Feed(stamp, progress, read_at, private, public)
