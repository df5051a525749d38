"""Small days with rides, on the line of `tests.days`.

A buggy takes half the walk, G2 is a lounge, and only the lift goes from G4 to the stand R1.
"""

from dispatch.simulation.day import Day
from dispatch.simulation.documents import validate
from tests.days import LINE_LAYOUT, day_json

VEHICLES = {"buggy": {"passengers": 3, "chairs": 0}, "lift": {"passengers": 6, "chairs": 2}}
APRON = {"from": "G4", "to": "R1", "seconds": None, "drive": {"lift": 120}}


def layout(**places):
    """Each keyword is a place's code, with keys to add or replace."""
    usual = {"G2": {"handover": True}, "G4": {"handover": True}}
    return {
        "places": [
            place | usual.get(place["code"], {}) | places.get(place["code"], {})
            for place in [*LINE_LAYOUT["places"], {"code": "R1", "kind": "stand"}]
        ],
        "corridors": [*(c | {"drive": {"buggy": 30}} for c in LINE_LAYOUT["corridors"]), APRON],
    }


def zoned(**places):
    """The layout with BAG to G2 in the zone `west`, and G3 and G4 in `east`."""
    zones = dict.fromkeys(["BAG", "DESK", "G1", "G2"], "west") | {"G3": "east", "G4": "east"}
    return layout(**{code: {"zone": zone} | places.get(code, {}) for code, zone in zones.items()})


def bound(zone):
    return {"zones": [zone], "bound_to_zones": True}


def ride_day(jobs=None, escorts=None, **more):
    rides = {
        "format": "escortops-day/2",
        "layout": layout(),
        "vehicles": VEHICLES,
        "on_foot": {"passengers": 2, "chairs": 1},
    }
    return validate(Day, day_json(jobs, escorts, **(rides | more)))
