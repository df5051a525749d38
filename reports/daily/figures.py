"""What a report says. Reports are stored in this shape, so a new field needs a default."""

import datetime as dt
from collections.abc import Sequence

from pydantic import BaseModel, Field
from pydantic.dataclasses import dataclass

from airports.models import Airport
from airports.rules.standards import WaitClass
from dispatch.models import Job
from reports.daily.terms import Band, Cause, Fault

# The waits of fewer jobs than this could be matched with single jobs.
SMALLEST_GROUP = 5


class Waits(BaseModel):
    """A group of jobs. The waits are those of the passengers who were served."""

    key: str
    jobs: int
    served: int | None = None
    missed: int | None = None
    no_shows: int | None = None
    judged: int | None = Field(default=None, description="Jobs held to the standard.")
    on_time: int | None = Field(
        default=None, description="Those of them met within the first target."
    )
    mean_minutes: float | None = None
    median_minutes: float | None = None
    p95_minutes: float | None = None
    longest_minutes: float | None = None

    @property
    def on_time_share(self) -> float | None:
        return (self.on_time or 0) / self.judged if self.judged else None

    @classmethod
    def combined(cls, key: str, parts: Sequence["Waits"]) -> "Waits":
        """Add up groups. Medians and percentiles do not add up, so they are left out."""
        counts = ("jobs", "served", "missed", "no_shows", "judged", "on_time")
        sums = {name: sum(getattr(part, name) or 0 for part in parts) for name in counts}
        whole = cls(key=key, **sums)
        if whole.served:
            waited = sum((part.mean_minutes or 0) * (part.served or 0) for part in parts)
            whole.mean_minutes = round(waited / whole.served, 2)
            whole.longest_minutes = max(part.longest_minutes or 0 for part in parts)
        return whole

    def for_viewers(self) -> "Waits":
        """Leave out whatever could point to a single job of the group."""
        if (self.served or 0) < SMALLEST_GROUP:
            return Waits(key=self.key, jobs=self.jobs)
        telling = ("missed", "no_shows", "median_minutes", "p95_minutes", "longest_minutes")
        return self.model_copy(update=dict.fromkeys(telling))


class TargetResult(BaseModel):
    wait_class: WaitClass
    percent: float
    minutes: int
    within: int
    total: int
    met: bool

    @property
    def share(self) -> float:
        return self.within / self.total


class Verdict(BaseModel):
    name: Airport.Standard
    met: bool | None = Field(description="Null if no job was held to the standard.")
    band: Band | None = Field(description="Only under the UK CAA's standard.")
    targets: list[TargetResult]

    @property
    def failed(self) -> list[TargetResult]:
        return [target for target in self.targets if not target.met]


class PenaltyParts(BaseModel):
    waiting: float
    late_preboards: int
    missed: int


class Breach(BaseModel):
    job: int
    kind: Job.Kind
    flight: str
    ready_at: dt.datetime
    wait_minutes: float | None
    faults: list[Fault]
    cause: Cause


# A month can have 100,000 of these, and a model takes ten times the memory.
@dataclass(slots=True, kw_only=True)
class Unattended:
    """A breach of the US 30-minute rule."""

    job: int
    flight: str
    since_at: dt.datetime
    minutes: float
    at_gate: bool = Field(description="Left at the gate, rather than waiting to be met.")
    cause: Cause


class CauseCount(BaseModel):
    cause: Cause
    jobs: int = Field(description="Breaches, and other jobs not met within the first target.")
    breaches: int


class StaffHour(BaseModel):
    hour: int
    on_duty: float = Field(description="Escorts on average, less those on a break.")
    busy: float


class Staff(BaseModel):
    shifts: int
    duty_hours: float
    with_passenger_hours: float
    walking_hours: float
    waiting_hours: float = Field(description="At the meeting place, before the pickup.")
    break_hours: float
    free_hours: float
    use: float | None = Field(description="The share of duty, less breaks, spent on jobs.")
    overtime_minutes: float
    breaks_taken: int
    breaks_late: int
    breaks_missed: int
    by_hour: list[StaffHour]


class Durations(BaseModel):
    key: str
    count: int
    mean_minutes: float | None = None
    longest_minutes: float | None = None


class VehicleUse(BaseModel):
    """The trips of one kind of vehicle, each when it was at its fullest. Companions take seats."""

    key: str
    trips: int
    passengers: int
    mean_aboard: float
    seats_filled: float = Field(description="From 0 to 1.")
    full_trips: int


class Rides(BaseModel):
    driven: int = Field(description="Passengers who rode in a vehicle.")
    shared: int = Field(description="Passengers who had another aboard with them.")
    handed_over: int = Field(description="Passengers who were left at a handover place.")
    journeys: Durations = Field(description="Of those served, from the wait's start to delivery.")
    journeys_by_kind: list[Durations]
    handover_waits: Durations = Field(description="From a set-down to the next pickup.")
    handover_waits_by_place: list[Durations]
    vehicles: list[VehicleUse]


class ReportFigures(BaseModel):
    served: int
    missed: int
    late_preboards: int
    mean_wait_minutes: float
    longest_wait_minutes: float
    penalty: float
    within_first_target: float
    ecac: dict[str, list[float]] = Field(description="Whatever the airport's own standard.")
    ecac_met: bool

    penalty_parts: PenaltyParts
    adequate: bool
    good: bool
    standard: Verdict
    counts: dict[str, int] = Field(description="How many jobs each `show` of the jobs lists.")
    waits: Waits
    by_hour: list[Waits]
    by_kind: list[Waits]
    by_airline: list[Waits]
    by_code: list[Waits] = Field(description="Viewers get no figure that points to one job.")
    causes: list[CauseCount]
    breaches: list[Breach]
    unattended: list[Unattended]
    escorts: Staff | None = Field(description="Null in one airline's report.")
    rides: Rides | None = Field(
        default=None, description="Null if nobody was driven, shared a trip or was handed over."
    )


class Totals(BaseModel):
    """The figures that add up over days."""

    days: int
    days_judged: int
    days_met: int
    late_preboards: int
    breaches: int
    unattended: int
    penalty: float
    busy_hours: float
    working_hours: float
    overtime_minutes: float
    waits: Waits

    @property
    def use(self) -> float | None:
        return self.busy_hours / self.working_hours if self.working_hours else None

    @classmethod
    def of(cls, figures: ReportFigures) -> "Totals":
        staff = figures.escorts
        assert staff is not None
        working = staff.duty_hours - staff.break_hours
        return cls(
            days=1,
            days_judged=figures.standard.met is not None,
            days_met=bool(figures.standard.met),
            late_preboards=figures.late_preboards,
            breaches=len(figures.breaches),
            unattended=len(figures.unattended),
            penalty=figures.penalty,
            busy_hours=working - staff.free_hours,
            working_hours=working,
            overtime_minutes=staff.overtime_minutes,
            waits=figures.waits,
        )

    @classmethod
    def combined(cls, parts: Sequence["Totals"]) -> "Totals":
        names = cls.model_fields.keys() - {"waits"}
        sums = {name: round(sum(getattr(part, name) for part in parts), 2) for name in names}
        return cls(**sums, waits=Waits.combined("all", [part.waits for part in parts]))


class DailyReport(ReportFigures):
    """The figures, with what they are of and where they come from."""

    airport: str
    date: dt.date
    through: dt.date
    airline: str | None = None
    revision: int | None = Field(description="Null if worked out just now, and not stored.")
    computed_at: dt.datetime
    latest_revision: int | None = Field(default=None, description="Of the date's stored report.")
    revised_at: dt.datetime | None = Field(
        default=None, description="When a revision changed these figures, if one did."
    )
    revision_pending: bool = Field(
        default=False, description="The stored report is behind, and is about to be revised."
    )
    codes_from_revision: int | None = Field(
        default=None,
        description="Set if `by_code` is an earlier revision's: see the guide to reports.",
    )
