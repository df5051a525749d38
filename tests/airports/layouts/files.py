"""Reading small layout files without a database."""

import json

from airports.files import FileRefused, Reading
from airports.files.problems import Unanswered
from airports.layouts.draft import Draft
from airports.layouts.geometry import Origin
from airports.layouts.reading import read_layout
from airports.rules.walking import UNREACHABLE, Edge, Walks

SITE = Origin(51.5, -0.4)


def read(content, current=None, **answers):
    """Return the reading and the draft. The pace is a metre a second."""
    if not isinstance(content, str | bytes):
        content = json.dumps(content)
    reading = Reading(None, content.encode() if isinstance(content, str) else content)
    reading.answers = answers
    try:
        return reading, read_layout(reading, current or Draft(), pace=1)
    except FileRefused as refusal:
        reading.errors.append(refusal.problem)
    except Unanswered:
        pass
    return reading, None


def layout(content, current=None, **answers):
    reading, draft = read(content, current, **answers)
    assert (reading.errors, reading.open_questions) == ([], [])
    return draft


def errors(content, **answers):
    return [str(problem) for problem in read(content, **answers)[0].errors]


def kinds(draft):
    return {place.code: place.kind for place in draft.places if place.kind != "junction"}


def walks(draft):
    index = {place.code: position for position, place in enumerate(draft.places)}
    usable = (corridor for corridor in draft.corridors if corridor.usable)
    links = [Edge(index[c.origin], index[c.destination], c.seconds, c.one_way) for c in usable]
    return Walks(list(index), links)


def walk(draft, origin, destination):
    times = walks(draft)
    seconds = times.between(times.index[origin], times.index[destination])
    return None if seconds == UNREACHABLE else seconds


def point(x, y, **properties):
    """Return a GeoJSON point, given in metres."""
    geometry = {"type": "Point", "coordinates": SITE.to_degrees(x, y)}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def line(*points, **properties):
    geometry = {"type": "LineString", "coordinates": [SITE.to_degrees(*at) for at in points]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}
