"""Other airports: their time zones, and about how long a flight from them takes."""

import math
import re
from dataclasses import dataclass
from datetime import timedelta
from functools import cache, lru_cache
from zoneinfo import ZoneInfo

import airportsdata

EARTH_RADIUS_KM = 6371
CRUISE_KM_PER_HOUR = 820
TAXI_CLIMB_AND_DESCENT = timedelta(minutes=40)


@dataclass(frozen=True)
class Station:
    """An airport as airlines know it."""

    iata: str
    icao: str
    zone_name: str
    latitude: float
    longitude: float

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.zone_name)


@lru_cache(maxsize=1024)
def station(code: str) -> Station | None:
    """Look an airport up by its IATA or ICAO code. A terminal's code, LHR-5, gives its airport."""
    return _stations().get(_without_terminal(code))


def codes_of(code: str) -> set[str]:
    """Return the codes that other people may use for the airport that has this one."""
    known = station(code)
    return {code, _without_terminal(code), *((known.iata, known.icao) if known else ())} - {""}


def block_time(origin: Station, destination: Station) -> timedelta:
    """Estimate the time from gate to gate. Winds and routes move it by about a tenth."""
    north, other_north = math.radians(origin.latitude), math.radians(destination.latitude)
    east = math.radians(destination.longitude - origin.longitude)
    haversine = (
        math.sin((other_north - north) / 2) ** 2
        + math.cos(north) * math.cos(other_north) * math.sin(east / 2) ** 2
    )
    kilometres = 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(haversine))
    return TAXI_CLIMB_AND_DESCENT + timedelta(minutes=round(60 * kilometres / CRUISE_KM_PER_HOUR))


def _without_terminal(code: str) -> str:
    terminal = re.fullmatch(r"([A-Z]{3,4}?)(?:[-_].*|T?[0-9]+)", code.upper())
    return terminal[1] if terminal else code.upper()


@cache
def _stations() -> dict[str, Station]:
    stations = {}
    for iata, airport in airportsdata.load("IATA").items():
        known = Station(iata, airport["icao"], airport["tz"], airport["lat"], airport["lon"])
        stations[iata] = stations[airport["icao"] or iata] = known
    return stations
