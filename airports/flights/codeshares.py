"""A feed's update of one flight, and the merging of codeshares into one flight."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache
from typing import Any

from airports.flights.flight_numbers import airline_of
from airports.rules.place_names import place_key

# Airlines keep their low numbers for flights that they operate themselves.
LOWEST_PARTNER_NUMBER = 1000

# Thousands of rows name the same hundred gates.
_gate_key = lru_cache(maxsize=1024)(place_key)


@dataclass
class FlightUpdate:
    """One row of a file or feed. A `Flight` field that `values` lacks is left as it is."""

    direction: str
    numbers: list[str]  # the operating airline's first, where that is known
    scheduled_at: datetime
    values: dict[str, Any] = field(default_factory=dict)
    as_of: datetime | None = None
    names_operator: bool = False
    registration: str = ""
    aircraft: str = ""
    lines: list[int] = field(default_factory=list)

    @property
    def airlines(self) -> set[str]:
        return {airline_of(number) for number in self.numbers}

    @property
    def digits(self) -> int:
        number = self.numbers[0]
        return int("".join(filter(str.isdigit, number.removeprefix(airline_of(number)))))

    @property
    def gate_key(self) -> str:
        return _gate_key(self.values.get("gate_text") or "")

    @property
    def route(self) -> str:
        return (self.values.get("other_airport") or "").upper()


def merge_codeshares(updates: Iterable[FlightUpdate]) -> list[FlightUpdate]:
    """Return one update for each aircraft movement, in order of time."""
    slots: dict[tuple[str, datetime], list[FlightUpdate]] = defaultdict(list)
    for update in sorted(updates, key=_operator_first):
        movements = slots[update.direction, update.scheduled_at]
        for index, movement in enumerate(movements):
            if _share_a_number(movement, update):
                if movement.as_of == update.as_of:
                    movements[index] = _merge(movement, update)
                    break
            elif is_codeshare(movement, update):
                movements[index] = _merge(movement, update)
                break
        else:
            movements.append(update)
    folded = [movement for movements in slots.values() for movement in movements]
    return sorted(folded, key=lambda movement: (movement.scheduled_at, movement.numbers[0]))


def is_codeshare(one: FlightUpdate, other: FlightUpdate) -> bool:
    """Say whether two numbers with the same direction and scheduled time are one aircraft."""
    if one.gate_key != other.gate_key or one.route != other.route:
        return False
    if _differ(one.registration, other.registration) or (
        one.names_operator and other.names_operator
    ):
        return False
    if one.gate_key and one.route:
        return True
    # Different airlines do fly one route at the same minute. With only the gate or only the route
    # to go by, any sign of a difference keeps them apart.
    return bool(one.gate_key or one.route) and not (
        one.airlines & other.airlines
        or max(one.digits, other.digits) < LOWEST_PARTNER_NUMBER
        or _differ(one.aircraft, other.aircraft)
        or any(
            _differ(one.values.get(name), other.values.get(name))
            for name in ("estimated_at", "actual_at", "status")
        )
    )


def _share_a_number(one: FlightUpdate, other: FlightUpdate) -> bool:
    return not set(one.numbers).isdisjoint(other.numbers)


def _differ(one: object, other: object) -> bool:
    return bool(one and other and one != other)


def _operator_first(update: FlightUpdate) -> tuple[bool, bool, bool, int, str]:
    """Feeds give the aircraft on the operator's row only, and partners use high numbers."""
    return (
        not update.names_operator,
        not update.registration,
        not update.aircraft,
        update.digits,
        update.numbers[0],
    )


def _merge(operator: FlightUpdate, partner: FlightUpdate) -> FlightUpdate:
    dates = [update.as_of for update in (operator, partner) if update.as_of]
    is_later_row = partner.numbers[0] == operator.numbers[0]
    is_newer = len(dates) == 2 and dates[1] > dates[0]
    older, newer = (operator, partner) if is_later_row or is_newer else (partner, operator)
    return replace(
        operator,
        numbers=list(dict.fromkeys(operator.numbers + partner.numbers)),
        values=older.values | newer.values,
        as_of=max(dates, default=None),
        lines=operator.lines + partner.lines,
    )
