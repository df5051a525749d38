"""The paper's three terminals, drawn as schematics, to start from or to simulate on."""

import json
from importlib.resources import files
from typing import Any

from airports.layouts.draft import Draft, DraftCorridor, DraftPlace

STARTERS = {
    "line": "A straight line",
    "logan": "Boston Logan, Terminal A",
    "ohare": "Chicago O’Hare, Terminal 3",
}


def starter_document(name: str) -> dict[str, Any]:
    """Return a starter in the shape of the day format's `layout`."""
    if name not in STARTERS:
        raise KeyError(name)
    return json.loads(files(__name__).joinpath(f"{name}.json").read_text(encoding="utf-8"))


def starter_layout(name: str) -> Draft:
    """Return a starter as `save_layout` takes it."""
    document = starter_document(name)
    return Draft(
        [DraftPlace(**place) for place in document["places"]],
        [
            DraftCorridor(corridor.pop("from"), corridor.pop("to"), **corridor)
            for corridor in document["corridors"]
        ],
    )
