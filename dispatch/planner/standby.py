"""Standby posts: where idle escorts wait, because short-notice passengers are likely there."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from airports.rules.walking import Walks
from dispatch.planner.kernel import NONE, Floats, Ints
from dispatch.planner.snapshot import Snapshot
from dispatch.rules.demand import RECENT_SECONDS

MOST_POSTS = 1000

_DAY = 24 * 3600
# A sighting's weight falls by a factor of e in this time.
_DECAY_SECONDS = 3600
# Earlier days count within this long of the present time of day.
_SAME_TIME_SECONDS = 3600
# Places within this walk of an area's centre share its posts.
_AREA_SECONDS = 180
# Chances are rounded to this, so that a post does not change with every sighting.
_CHANCE_STEP = 0.1
# The time between an area's posts, as a share of the mean time between its passengers.
_SPACING = 0.5

_areas: WeakKeyDictionary[Walks, Ints] = WeakKeyDictionary()


class Posts(NamedTuple):
    """One post for each passenger expected in each area."""

    areas: Ints
    # 0 for the next passenger of the area, 1 for the one after, and so on.
    turns: Ints
    places: Ints
    times: Ints
    chances: Floats


def posts(snapshot: Snapshot, seconds: int, most: int) -> Posts:
    """Return the posts for the next `seconds`, with at most `most` in each area."""
    now = snapshot.now - snapshot.now % 60
    rates, notice = _sighted_rates(snapshot, now)
    # Sightings include booked passengers, so take the larger estimate and not the sum.
    if snapshot.bookings:
        rates = np.maximum(rates, _booked_rates(snapshot, now, seconds))
    area_of = _area_of(snapshot.walks)
    area_rates = np.bincount(area_of, rates, len(rates))
    areas = np.flatnonzero(area_rates * seconds >= _CHANCE_STEP)
    expected = np.minimum(area_rates[areas] * seconds, min(most, MOST_POSTS))
    notice = np.bincount(area_of, notice, len(rates))[areas] / area_rates[areas]

    # An area's post is the place from which its passengers are the shortest walk on average.
    seen = np.flatnonzero(rates)
    together = area_of[seen, None] == area_of[seen]
    walking = (snapshot.walks.seconds[seen][:, seen] * together) @ rates[seen]
    by_area = seen[np.lexsort((walking, area_of[seen]))]
    centres = by_area[np.searchsorted(area_of[by_area], areas)]

    counts = np.ceil(expected).astype(np.int64)
    of = np.repeat(np.arange(len(areas)), counts)
    turns = np.arange(len(of)) - (np.cumsum(counts) - counts)[of]
    chances = np.ceil(np.minimum(expected[of] - turns, 1) / _CHANCE_STEP) * _CHANCE_STEP
    ahead = _SPACING * turns / area_rates[areas][of] + notice[of]
    return Posts(areas[of], turns, centres[of], now + ahead.astype(np.int64) // 60 * 60, chances)


def _sighted_rates(snapshot: Snapshot, now: int) -> tuple[Floats, Floats]:
    """Return each place's rate in passengers per second, and that rate times their notice."""
    places, times, notice = _columns(snapshot.sightings)
    age = np.maximum(now - times, 0)
    recent = (
        (age <= RECENT_SECONDS)
        * np.exp(-age / _DECAY_SECONDS)
        / (_DECAY_SECONDS * -np.expm1(-RECENT_SECONDS / _DECAY_SECONDS))
    )
    days = (age + _DAY // 2) // _DAY
    usual = (days > 0) & (np.abs(age - days * _DAY) <= _SAME_TIME_SECONDS)
    weights = recent
    if usual.any():
        weights = (recent + usual / (2 * _SAME_TIME_SECONDS * len(np.unique(days[usual])))) / 2
    size = len(snapshot.walks.codes)
    return _sums(places, weights, size), _sums(places, weights * notice, size)


def _booked_rates(snapshot: Snapshot, now: int, seconds: int) -> Floats:
    places, earliest, latest = _columns(snapshot.bookings)
    opens = np.maximum(earliest, now)
    chances = (np.minimum(latest, now + seconds) - opens + 1) / np.maximum(latest - opens + 1, 1)
    return _sums(places, np.maximum(chances, 0) / seconds, len(snapshot.walks.codes))


def _columns(triples: Sequence[tuple[int, int, int]]) -> Ints:
    return np.fromiter(chain.from_iterable(triples), np.int64, 3 * len(triples)).reshape(-1, 3).T


def _sums(places: Ints, weights: Floats, size: int) -> Floats:
    return np.bincount(places, weights, size).astype(np.float64)


def _area_of(walks: Walks) -> Ints:
    """Return the centre of each place's area, covering the densest parts of the layout first."""
    if walks not in _areas:
        near = np.maximum(walks.seconds, walks.seconds_to) <= _AREA_SECONDS
        area_of, uncovered = np.full(len(near), NONE), near.sum(axis=1)
        while uncovered.any():
            centre = uncovered.argmax()
            members = near[centre] & (area_of == NONE)
            area_of[members] = centre
            uncovered -= near[members].sum(axis=0)
        _areas[walks] = area_of
    return _areas[walks]
