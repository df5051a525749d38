"""The places and corridors of a day."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated

from pydantic import Field

from airports.rules.transport import ON_FOOT, HandoverPlace, Load, Transport, Way
from airports.rules.walking import Edge, Walks
from dispatch.simulation.documents import Document, Name, Seconds, Whole

MAX_PLACES = 5_000
MAX_CORRIDORS = 50_000


class Place(Document):
    code: Name
    kind: Name
    name: str | None = None
    x: float | None = None
    y: float | None = None
    zone: Name | None = None
    # A passenger may be left here for the next escort. The rest is only for such a place.
    handover: bool = False
    staffed: bool = False
    capacity: Annotated[Whole, Field(ge=1)] | None = None
    # When it opens and closes. None is always open.
    hours: tuple[tuple[Seconds, Seconds], ...] | None = None


class Corridor(Document):
    origin: Annotated[Name, Field(alias="from")]
    destination: Annotated[Name, Field(alias="to")]
    # None where nobody may walk.
    seconds: Seconds | None
    one_way: bool = False
    # The seconds for each kind of vehicle that may use it.
    drive: dict[Name, Seconds] = Field(default_factory=dict)

    @property
    def seconds_by_mode(self) -> dict[str, int]:
        return self.drive | ({} if self.seconds is None else {ON_FOOT: self.seconds})


class Layout(Document):
    places: tuple[Place, ...] = Field(min_length=1, max_length=MAX_PLACES)
    corridors: tuple[Corridor, ...] = Field(max_length=MAX_CORRIDORS)

    @cached_property
    def walks(self) -> Walks:
        index = {place.code: position for position, place in enumerate(self.places)}
        links = [
            Edge(index[each.origin], index[each.destination], each.seconds, each.one_way)
            for each in self.corridors
            if each.seconds is not None
        ]
        return Walks(list(index), links)

    def codes(self, kind: str) -> list[str]:
        """Return the codes of the places of one kind."""
        return [place.code for place in self.places if place.kind == kind]

    def on_foot(self) -> "Layout":
        """Return the layout without its vehicles' corridors, as the first format needs it."""
        if not any(corridor.drive for corridor in self.corridors):
            return self
        corridors = tuple(
            Corridor(**corridor.model_dump(exclude={"drive"}, exclude_unset=True))
            for corridor in self.corridors
            if corridor.seconds is not None
        )
        return Layout(places=self.places, corridors=corridors)

    def transport(self, capacities: Mapping[str, Load], loaded_pace: float) -> Transport:
        """Return the ways of these modes. They are found once for all days on this layout."""
        key = (frozenset(capacities.items()), loaded_pace)
        if key not in self._transports:
            index, places = self.walks.index, list(enumerate(self.places))
            ways = [
                Way(index[each.origin], index[each.destination], each.seconds_by_mode, each.one_way)
                for each in self.corridors
            ]
            self._transports[key] = Transport.of(
                self.walks,
                ways,
                capacities,
                loaded_pace=loaded_pace,
                handovers={
                    at: HandoverPlace(place.staffed, place.capacity, place.hours)
                    for at, place in places
                    if place.handover
                },
                zones={at: place.zone for at, place in places if place.zone},
            )
        return self._transports[key]

    @cached_property
    def _transports(self) -> dict[object, Transport]:
        return {}
