"""The demo's terminal: the O'Hare starter, with made-up lounges, remote stands and vehicles."""

from functools import cache

from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.starters import starter_document
from dispatch.simulation.day import Corridor, Layout, Place, Vehicle
from dispatch.simulation.documents import validate
from dispatch.simulation.ride_days import APRON_VEHICLE, INDOOR_VEHICLE
from dispatch.simulation.ride_layouts import BUGGY, LIFT, with_rides

LOUNGE, BUS_GATE = "LOUNGE", "L10"
VEHICLES: dict[str, Vehicle] = {BUGGY: INDOOR_VEHICLE, LIFT: APRON_VEHICLE}
# Each stand's position, and the seconds that it takes to drive there from the bus gate.
STANDS = {"R1": (740, 470, 150), "R2": (825, 450, 180)}


@cache
def demo_layout() -> Layout:
    starter = validate(Layout, starter_document("ohare"))
    lounge = Place(code=LOUNGE, kind="lounge", name="Assistance lounge", x=270, y=400)
    uses: dict[str, dict[str, object]] = {
        "ROTUNDA": {"kind": "other", "name": "Rotunda"},
        LOUNGE: {"handover": True, "staffed": True, "capacity": 24},
        BUS_GATE: {"handover": True},
    }
    places = [p.model_copy(update=uses.get(p.code)) for p in (*starter.places, lounge)]
    corridors = [*starter.corridors, Corridor(origin="FORK", destination=LOUNGE, seconds=40)]
    for code, (x, y, seconds) in STANDS.items():
        places.append(Place(code=code, kind="stand", name=f"Stand {code}", x=x, y=y))
        corridors.append(
            Corridor(origin=BUS_GATE, destination=code, seconds=None, drive={LIFT: seconds})
        )
    return with_rides(Layout(places=tuple(places), corridors=tuple(corridors)), seed=0)


def demo_draft() -> Draft:
    """Return the layout as `save_layout` takes it."""
    layout = demo_layout()
    return Draft(
        [DraftPlace(**place.model_dump(exclude_none=True)) for place in layout.places],
        [
            DraftCorridor(
                each.origin,
                each.destination,
                each.seconds or each.drive[LIFT],
                each.one_way,
                walkable=each.seconds is not None,
                drive=dict(each.drive),
            )
            for each in layout.corridors
        ],
    )
