"""What happened when a day was played. Times are whole seconds from the day's zero."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from dispatch.simulation.documents import Document, Whole


class Pickup(Document):
    job: str
    at: Whole
    escorts: tuple[str, ...]


class LegTravelled(Document):
    """One escort's or one pair's part of a job, from the pickup to the end of the set-down."""

    job: str
    escorts: tuple[str, ...]
    origin: Annotated[str, Field(alias="from")]
    start: Whole
    destination: Annotated[str, Field(alias="to")]
    end: Whole


class BreakTaken(Document):
    escort: str
    start: Whole


class Outcome(Document):
    """A day of the first format is judged by its `pickups`, and one of the second by its `legs`."""

    model_config = ConfigDict(extra="allow")

    pickups: tuple[Pickup, ...] = ()
    breaks: tuple[BreakTaken, ...] = ()
    legs: tuple[LegTravelled, ...] = ()

    @model_validator(mode="after")
    def _require_pickups_or_legs(self) -> Self:
        if self.model_fields_set.isdisjoint({"pickups", "legs"}):
            raise ValueError("pickups: this value is required, unless there are `legs`")
        return self
