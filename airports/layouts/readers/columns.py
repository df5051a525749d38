"""The columns of a table of places, of corridors, or of both."""

from django.utils.translation import gettext_lazy as _

from airports.files.columns import Column

COLUMNS = (
    Column(
        "code",
        _("Code"),
        "ref, gate, gate code, gate number, gate no, gate id, gate ref, place, place code, "
        "place id, location, location code, location id, label, node, point, stand, id",
    ),
    Column("kind", _("Kind"), "type, category, place type, location type, aeroway, mode"),
    Column("name", _("Name"), "gate name, place name, location name, description, title"),
    Column("x", _("x"), "x m, x metres, x meters, x coord, x coordinate, easting, east"),
    Column("y", _("y"), "y m, y metres, y meters, y coord, y coordinate, northing, north"),
    Column("latitude", _("Latitude"), "lat, latitude deg, gps lat"),
    Column("longitude", _("Longitude"), "lon, lng, long, longitude deg, gps lon"),
    Column("level", _("Level"), "floor, storey"),
    Column("aliases", _("Aliases"), "alias, also known as, aka, other names, alt ref"),
    Column(
        "from",
        _("From"),
        "origin, start, source, from place, from gate, from code, from node, from id",
    ),
    Column(
        "to",
        _("To"),
        "destination, end, target, to place, to gate, to code, to node, to id",
    ),
    Column(
        "time",
        _("Walking time"),
        "seconds, secs, sec, minutes, mins, min, walk time, travel time, duration, walk, "
        "walk seconds, walk minutes, walking seconds, walking minutes, walk min, walk sec, "
        "time s, time sec, time seconds, time min, time minutes, walk time min, "
        "walking time min, walking time minutes, walking time seconds",
    ),
    Column(
        "distance",
        _("Distance"),
        "metres, meters, length, distance m, length m, feet, distance ft, length ft",
    ),
    Column("one_way", _("One way"), "one way only, directed"),
    Column("step_free", _("Step-free"), "wheelchair, accessible, wheelchair accessible"),
    Column("closed", _("Closed")),
    Column("estimated", _("Estimated")),
    Column("escort_zone", _("Escort zone")),
    Column("handover", _("Handover place")),
    Column("handover_staffed", _("Handover: staffed")),
    Column("handover_capacity", _("Handover: capacity")),
    Column("handover_opens", _("Handover: opens")),
    Column("handover_closes", _("Handover: closes")),
    Column("may_be_walked", _("May be walked")),
    Column("drive_seconds", _("Seconds by vehicle")),
)
