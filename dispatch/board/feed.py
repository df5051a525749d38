"""The JSON that boards poll every second. It is built once for all boards of an airport."""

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
from airports.queries.terminal import terminal_of
from dispatch.board.concerns import Concern
from dispatch.board.data import as_table, read_board
from dispatch.board.escorts import EscortRow
from dispatch.board.jobs import JobRow
from dispatch.board.lounges import LoungeRow, lounge_rows
from dispatch.board.service_level import service_level
from dispatch.models import FlowState

# A feed is reused for at least this long. Boards poll each second, so a change shows within two.
SHARED_SECONDS = 0.7
# A feed is rebuilt after this long even with no change, because positions and waits move on.
UNCHANGED_SECONDS = 4
BEHIND_LIMIT = timedelta(seconds=15)

_locks: defaultdict[int, threading.Lock] = defaultdict(threading.Lock)


class PlanProgress(NamedTuple):
    """The airport's latest revision, and the revision and time of its latest plan."""

    revision: int
    serial: int | None
    planned_revision: int | None
    updated_at: datetime | None


class Feed(NamedTuple):
    stamp: str
    progress: PlanProgress
    read_at: float
    # Gzipped JSON, with and without the passengers' details.
    private: bytes
    public: bytes


def feed_of(airport: Airport) -> Feed:
    key = f"board.feed:{airport.pk}:{get_language()}"
    with _locks[airport.pk]:
        feed: Feed | None = cache.get(key)
        if feed and time.time() - feed.read_at < SHARED_SECONDS:
            return feed
        progress = _plan_progress(airport)
        if feed is None or feed.progress != progress:
            feed = _build_feed(airport, progress)
            cache.set(key, feed, UNCHANGED_SECONDS)
        return feed


def _plan_progress(airport: Airport) -> PlanProgress:
    plan = (f"airport__flowstate__{name}" for name in ("serial", "revision", "updated_at"))
    return PlanProgress(*Revision.objects.values_list("number", *plan).get(airport=airport))


def _is_stale(airport: Airport, progress: PlanProgress, now: datetime) -> bool:
    if progress.updated_at and FlowState(updated_at=progress.updated_at).stale:
        return True
    if progress.planned_revision == progress.revision:
        return False
    # A revision has no time, so count from when a board first saw that the plan was behind.
    key = f"board.behind:{airport.pk}"
    serial, since = cache.get(key, (-1, now))
    if serial != progress.serial:
        since = now
        cache.set(key, (progress.serial, since), None)
    return now - since > BEHIND_LIMIT


def _build_feed(airport: Airport, progress: PlanProgress) -> Feed:
    read_at, now = time.time(), clock.now()
    stamp = f"{read_at:.3f}"
    stale = not airport.dispatching or _is_stale(airport, progress, now)
    data, terminal = read_board(airport, now, stale=stale), terminal_of(airport)
    board = to_json(
        {
            "stamp": stamp,
            "now": clock.to_seconds(now),
            "dispatching": airport.dispatching,
            "stale": stale,
            "planned_at": progress.updated_at and clock.to_seconds(progress.updated_at),
            "layout": airport.layout_version,
            "service": service_level(airport),
            "concerns": as_table(Concern, data.concerns),
            "jobs": as_table(JobRow, data.jobs),
            "escorts": as_table(EscortRow, data.escorts),
            "lounges": as_table(LoungeRow, lounge_rows(airport, data.jobs)),
            "zones": sorted({at.zone for at in terminal.places if at.zone and not at.retired}),
        }
    )
    private, public = (
        gzip.compress(b'{"board":%b,"passengers":%b}' % (board, to_json(shown)), compresslevel=1)
        for shown in (data.passengers, {})
    )
    return Feed(stamp, progress, read_at, private, public)
