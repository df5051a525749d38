"""Lets hundreds of phones ask "has anything changed for me?" every second, almost for free.

The answer, from the `pulse` route, is a stamp: a number that changes when the escort's card does.
It needs no session. All stamps come from two queries, which a process runs twice a second at most.
"""

import threading
import time
import zlib
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from django.core import signing
from django.urls import reverse

from dispatch.models import Assignment, Escort, Job, Presence

FRESH_SECONDS = 0.5
OFF_DUTY = 0

_SALT = "dispatch.pulse"


class Stamps(NamedTuple):
    """By escort: the versions of their shift and next job, and the state of each job in hand."""

    at: float
    own: dict[int, tuple[Any, ...]]
    team: dict[int, list[tuple[Any, ...]]]

    def stamp(self, escort_id: int) -> int:
        own = self.own.get(escort_id)
        return _stamp(own, self.team.get(escort_id, [])) if own else OFF_DUTY


_latest = Stamps(float("-inf"), {}, {})
_lock = threading.Lock()


def path_for(escort: Escort) -> str:
    return _path(escort.pk)


def stamp_for(key: str) -> int:
    """Return the stamp of the escort that a path was made for, or raise `BadSignature`."""
    global _latest
    escort_id = _escort_id(key)
    with _lock:
        if time.monotonic() - _latest.at > FRESH_SECONDS:
            _latest = _read()
        return _latest.stamp(escort_id)


def stamp_in_memory(key: str) -> int | None:
    """Return the stamp if that takes no query. While one call reads afresh, others go on."""
    try:
        escort_id = _escort_id(key)
    except signing.BadSignature:
        return None
    latest, max_age = _latest, FRESH_SECONDS * (2 if _lock.locked() else 1)
    return latest.stamp(escort_id) if time.monotonic() - latest.at <= max_age else None


def stamp_of(presence: Presence, next_job: Job | None, team: Sequence[Assignment]) -> int:
    """Return the escort's stamp for as long as these records stay as they are."""
    own = presence.pk, presence.version, next_job and next_job.version
    return _stamp(own, [(each.pk, each.state, each.leave_at, each.job.version) for each in team])


def _stamp(own: tuple[Any, ...], team: list[tuple[Any, ...]]) -> int:
    return zlib.crc32(repr((own, sorted(team))).encode())


@lru_cache(maxsize=10_000)
def _path(escort_id: int) -> str:
    return reverse("api:pulse", args=[signing.Signer(salt=_SALT).sign(str(escort_id))])


@lru_cache(maxsize=10_000)
def _escort_id(key: str) -> int:
    return int(signing.Signer(salt=_SALT).unsign(key))


def _read() -> Stamps:
    at = time.monotonic()
    teams: defaultdict[int, list[tuple[Any, ...]]] = defaultdict(list)
    jobs_of = defaultdict(list)
    held = Assignment.objects.open().order_by()
    progress = held.values_list("escort", "job", "id", "state", "leave_at", "job__version")
    for row in progress:
        escort, job = row[:2]
        jobs_of[escort].append(job)
        teams[job].append(row[2:])
    team_of = {
        escort: [each for job in jobs for each in teams[job]] for escort, jobs in jobs_of.items()
    }
    working = Presence.objects.filter(signed_out_at=None)
    versions = working.values_list("escort", "shift", "version", "next_job__version")
    return Stamps(at, {row[0]: row[1:] for row in versions}, team_of)
