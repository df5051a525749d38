"""A day, and the outcome of playing it. The formats are in docs/day-files.md.

Times are whole seconds from the day's zero.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Final, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from airports.rules.walking import Edge, Walks
from dispatch.rules.demand import USUAL_CHECK_IN_SECONDS
from dispatch.simulation.documents import Document, Whole, read_json, validate, write_json

DAY_FORMAT: Final = "escortops-day/1"

MAX_PLACES = 5_000
MAX_CORRIDORS = 50_000
MAX_ESCORTS = 5_000
MAX_JOBS = 50_000
MAX_CHANGES = 200_000
MAX_SECONDS = 14 * 24 * 3600

Seconds = Annotated[Whole, Field(ge=0, le=MAX_SECONDS)]
Name = Annotated[str, Field(min_length=1, max_length=100)]
JobKind = Literal["arrival", "departure", "connection"]


class Place(Document):
    code: Name
    kind: Name
    name: str | None = None
    x: float | None = None
    y: float | None = None


class Corridor(Document):
    origin: Annotated[Name, Field(alias="from")]
    destination: Annotated[Name, Field(alias="to")]
    seconds: Seconds
    one_way: bool = False


class Layout(Document):
    places: tuple[Place, ...] = Field(min_length=1, max_length=MAX_PLACES)
    corridors: tuple[Corridor, ...] = Field(max_length=MAX_CORRIDORS)

    @cached_property
    def walks(self) -> Walks:
        index = {place.code: position for position, place in enumerate(self.places)}
        links = [
            Edge(index[each.origin], index[each.destination], each.seconds, each.one_way)
            for each in self.corridors
        ]
        return Walks(list(index), links)

    def codes(self, kind: str) -> list[str]:
        """Return the codes of the places of one kind."""
        return [place.code for place in self.places if place.kind == kind]


class Break(Document):
    earliest: Seconds
    latest: Seconds
    seconds: Seconds


class Escort(Document):
    """One shift."""

    id: Name
    place: Name
    start: Seconds
    end: Seconds | None = None
    skills: tuple[Name, ...] = ()
    breaks: tuple[Break, ...] = ()


class Change(Document):
    """News about a job. Only the fields that were given count: `due: null` clears the deadline."""

    at: Seconds
    job: Name
    ready: Seconds | None = None
    due: Seconds | None = None
    origin: Annotated[Name | None, Field(alias="from")] = None
    destination: Annotated[Name | None, Field(alias="to")] = None
    cancelled: bool | None = None

    @property
    def updates(self) -> dict[str, Any]:
        """The new values, by the names of the job's fields."""
        given = {name: getattr(self, name) for name in self.model_fields_set - {"at", "job"}}
        return {name: new for name, new in given.items() if new is not None or name == "due"}


class Job(Document):
    id: Name
    kind: JobKind
    announced: Seconds
    ready: Seconds
    origin: Annotated[Name, Field(alias="from")]
    destination: Annotated[Name, Field(alias="to")]
    handling: Seconds = 0
    due: Seconds | None = None
    stay: bool = False
    prebooked: bool = True
    escorts: Annotated[Whole, Field(ge=1, le=2)] = 1
    skills: tuple[Name, ...] = ()
    cancelled: bool = False
    # For a boarding or a move: the job, earlier in the list, that first met the passenger.
    first_job: Name | None = None
    # For a booked departure: when the booking is known, though not when they will turn up.
    expected_from: Seconds | None = None

    @property
    def usual_check_in(self) -> int | None:
        """When a passenger who is expected before being announced is likeliest to turn up."""
        if self.expected_from is None or self.expected_from >= self.announced or self.due is None:
            return None
        return self.due - USUAL_CHECK_IN_SECONDS

    def changed(self, change: Change) -> Self:
        return self.model_copy(update=change.updates)


class Day(Document):
    format: Literal["escortops-day/1"]
    name: str = ""
    costs: Literal["paper", "ecac"] = "ecac"
    layout: Layout
    escorts: tuple[Escort, ...] = Field(max_length=MAX_ESCORTS)
    jobs: tuple[Job, ...] = Field(max_length=MAX_JOBS)
    changes: tuple[Change, ...] = Field(default=(), max_length=MAX_CHANGES)

    @property
    def walks(self) -> Walks:
        return self.layout.walks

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

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> Self:
        if problem := next(_contradictions(self), None):
            raise ValueError(problem)
        return self


class Pickup(Document):
    job: str
    at: Whole
    escorts: tuple[str, ...]


class BreakTaken(Document):
    escort: str
    start: Whole


class Outcome(Document):
    model_config = ConfigDict(extra="allow")

    pickups: tuple[Pickup, ...]
    breaks: tuple[BreakTaken, ...] = ()


def load_day(path: Path | str) -> Day:
    """Read a day file, plain or gzipped, or raise `MalformedFile` naming the bad value."""
    return validate(Day, read_json(Path(path)))


def load_outcome(path: Path | str) -> Outcome:
    return validate(Outcome, read_json(Path(path)))


def save(document: Day | Outcome, path: Path | str) -> None:
    """Write a day or an outcome, gzipped if the name ends in `.gz`."""
    write_json(document.as_json(), Path(path))


def _contradictions(day: Day) -> Iterator[str]:
    codes = [place.code for place in day.layout.places]
    yield from _repeats("layout.places", "code", codes)
    yield from _repeats("escorts", "id", [escort.id for escort in day.escorts])
    yield from _repeats("jobs", "id", [job.id for job in day.jobs])

    places = {*codes, None}
    journeys: dict[str, Sequence[Corridor | Job | Change]] = {
        "layout.corridors": day.layout.corridors,
        "jobs": day.jobs,
        "changes": day.changes,
    }
    for path, records in journeys.items():
        for position, record in enumerate(records):
            for key, code in (("from", record.origin), ("to", record.destination)):
                if code not in places:
                    yield f"{path}[{position}].{key}: there is no place {code!r} in the layout"

    for position, escort in enumerate(day.escorts):
        if escort.place not in places:
            yield f"escorts[{position}].place: there is no place {escort.place!r} in the layout"
        yield from (f"escorts[{position}].{problem}" for problem in _shift_contradictions(escort))

    first_jobs: set[str | None] = {None}
    for position, job in enumerate(day.jobs):
        if job.first_job not in first_jobs:
            yield f"jobs[{position}].first_job: {job.first_job!r} is not a first job above this one"
        if job.expected_from is not None and job.due is None:
            yield f"jobs[{position}].expected_from: a booking needs `due`, the time of its flight"
        first_jobs.add(job.first_job or job.id)

    jobs = {job.id for job in day.jobs}
    for position, change in enumerate(day.changes):
        if change.job not in jobs:
            yield f"changes[{position}].job: there is no job {change.job!r}"


def _shift_contradictions(escort: Escort) -> Iterator[str]:
    if escort.end is not None and escort.end < escort.start:
        yield "end: the shift ends before it starts"
    free = escort.start
    for position, pause in enumerate(escort.breaks):
        if pause.latest < pause.earliest:
            yield f"breaks[{position}].latest: the window closes before it opens"
        if pause.latest < free:
            yield f"breaks[{position}].latest: too soon after the shift's start or the last break"
        free = max(free, pause.earliest) + pause.seconds


def _repeats(path: str, key: str, names: Sequence[str]) -> Iterator[str]:
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        if first.setdefault(name, position) != position:
            yield f"{path}[{position}].{key}: {name!r} is already used by {path}[{first[name]}]"
