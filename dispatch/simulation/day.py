"""A day, and reading and writing its files. The formats are in docs/day-files.md.

Times are whole seconds from the day's zero.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any, Final, Literal, Self

from pydantic import Field, model_validator

from airports.rules.transport import ON_FOOT, Load, Transport
from airports.rules.walking import Walks
from dispatch.rules.times import Rules
from dispatch.simulation.contradictions import contradictions, transport_contradictions
from dispatch.simulation.documents import (
    MAX_SECONDS,
    Document,
    Name,
    Seconds,
    read_json,
    validate,
    without_keys,
    write_json,
)
from dispatch.simulation.layout import MAX_CORRIDORS, MAX_PLACES, Corridor, Layout, Place
from dispatch.simulation.outcome import BreakTaken, LegTravelled, Outcome, Pickup
from dispatch.simulation.records import Break, Capacity, Change, Escort, Job, JobKind, Vehicle

__all__ = [
    "DAY_FORMAT",
    "MAX_CHANGES",
    "MAX_CORRIDORS",
    "MAX_ESCORTS",
    "MAX_JOBS",
    "MAX_PLACES",
    "MAX_SECONDS",
    "RIDES_FORMAT",
    "Break",
    "BreakTaken",
    "Capacity",
    "Change",
    "Corridor",
    "Day",
    "Escort",
    "Job",
    "JobKind",
    "Layout",
    "LegTravelled",
    "Name",
    "Outcome",
    "Pickup",
    "Place",
    "Seconds",
    "Vehicle",
    "load_day",
    "load_outcome",
    "save",
]

DAY_FORMAT: Final = "escortops-day/1"
RIDES_FORMAT: Final = "escortops-day/2"

MAX_ESCORTS = 5_000
MAX_JOBS = 50_000
MAX_CHANGES = 200_000
MAX_VEHICLE_KINDS = 20

# The keys that the second format adds, by where they stand. The first format ignores them.
_RIDES_KEYS = {
    (): ("on_foot", "vehicles"),
    ("layout", "places"): ("handover", "staffed", "capacity", "hours", "zone"),
    ("layout", "corridors"): ("drive",),
    ("escorts",): ("vehicle", "zones", "bound_to_zones"),
    ("jobs",): ("mobility", "party", "companions", "transfer_only"),
}


class Day(Document):
    format: Literal["escortops-day/1", "escortops-day/2"]
    name: str = ""
    costs: Literal["paper", "ecac"] = "ecac"
    layout: Layout
    escorts: tuple[Escort, ...] = Field(max_length=MAX_ESCORTS)
    jobs: tuple[Job, ...] = Field(max_length=MAX_JOBS)
    changes: tuple[Change, ...] = Field(default=(), max_length=MAX_CHANGES)
    on_foot: Capacity = Capacity()
    vehicles: dict[Name, Vehicle] = Field(default={}, max_length=MAX_VEHICLE_KINDS)

    @property
    def walks(self) -> Walks:
        return self.layout.walks

    @property
    def transport(self) -> Transport | None:
        return self.transport_at(Rules().loaded_pace)

    @property
    def last_opening(self) -> int:
        """The last time at which a handover place opens. Until then a job may be waiting for it."""
        return max((opens for p in self.layout.places for opens, _ in p.hours or ()), default=0)

    def transport_at(self, loaded_pace: float) -> Transport | None:
        """Return None for a day on which each passenger has an escort of their own, on foot."""
        if self.format == DAY_FORMAT or not self._uses_transport():
            return None
        return self.full_transport(loaded_pace)

    def full_transport(self, loaded_pace: float) -> Transport:
        """Return the modes and handover places, even if there is only going on foot."""
        kinds: dict[str, Capacity | Vehicle] = {ON_FOOT: self.on_foot, **self.vehicles}
        capacities = {name: Load(kind.passengers, kind.chairs) for name, kind in kinds.items()}
        return self.layout.transport(capacities, loaded_pace)

    def _uses_transport(self) -> bool:
        return (
            bool(self.vehicles)
            or self.on_foot.passengers > 1
            or any(place.handover or place.zone for place in self.layout.places)
            or any(job.party for job in self.jobs)
        )

    def with_escorts(self, escorts: Iterable[Escort]) -> Self:
        """Return the same day with other shifts."""
        return self.model_copy(update={"escorts": tuple(escorts)})

    def jobs_as_of(self, times: Mapping[str, int] | None = None) -> list[Job]:
        """Return each job with its changes up to its time in `times`, or else with them all."""
        by_job = defaultdict(list)
        for change in sorted(self.changes, key=lambda change: change.at):
            if times is None or change.at <= times.get(change.job, change.at):
                by_job[change.job].append(change)
        jobs = []
        for job in self.jobs:
            for change in by_job[job.id]:
                job = job.changed(change)
            jobs.append(job)
        return jobs

    @model_validator(mode="before")
    @classmethod
    def _keep_to_the_format(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("format") == DAY_FORMAT:
            for path, keys in _RIDES_KEYS.items():
                data = without_keys(data, path, keys)
        return data

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> Self:
        problems = chain(
            contradictions(self.layout, self.escorts, self.jobs, self.changes),
            transport_contradictions(self.layout, self.escorts, self.on_foot, self.vehicles),
        )
        if problem := next(problems, None):
            raise ValueError(problem)
        return self


def load_day(path: Path | str) -> Day:
    """Read a day file, plain or gzipped, or raise `MalformedFile` naming the bad value."""
    return validate(Day, read_json(Path(path)))


def load_outcome(path: Path | str) -> Outcome:
    return validate(Outcome, read_json(Path(path)))


def save(document: Day | Outcome, path: Path | str) -> None:
    """Write a day or an outcome, gzipped if the name ends in `.gz`."""
    write_json(document.as_json(), Path(path))
