"""A list of remote stands, with their bus gates and drive times."""

from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from airports.files import (
    BadValue,
    Column,
    Importer,
    ImportResult,
    Reading,
    Row,
    read_table,
    register,
)
from airports.files.columns import fold
from airports.files.importer import template_of
from airports.files.problems import quoted
from airports.layouts.checks import check_size, place_faults
from airports.layouts.draft import DraftPlace
from airports.layouts.readers.durations import TIME_OPTIONS, read_seconds
from airports.layouts.storage import load_layout
from airports.models import Airport, Place
from airports.places import services
from airports.places.forms import terminal_places
from airports.places.services import Stand
from airports.rules.place_names import PlaceFinder, place_key


class StandFile:
    """Gathers a file's rows into stands, and checks each against the layout."""

    def __init__(self, airport: Airport) -> None:
        airport.refresh_from_db(fields=["layout_version"])
        self.version, self.layout = airport.layout_version, load_layout(airport)
        self.stands: dict[str, Stand] = {}
        self._places = {
            place_key(label): place
            for place in self.layout.places
            for label in (place.code, *place.aliases)
        }
        self._gates = PlaceFinder(terminal_places(airport))
        self._kinds = {fold(kind.name): kind.name for kind in airport.vehicle_kinds.all()}

    def add(self, row: Row) -> None:
        table = row.table
        place = row.parse("stand", self._place)
        gate, kind = row.parse("bus_gate", self._gate), row.parse("kind", self._kind)
        heading, mark = table.heading("drive") or "", table.decimal_mark("drive")
        seconds = row.parse("drive", lambda text: read_seconds(table.reading, text, heading, mark))
        if not (place and gate and kind and seconds):
            return
        key = place_key(place.code)
        stand = self.stands.setdefault(key, Stand(place.code, gate, {}, place.id))
        if stand.bus_gate != gate:
            row.error("bus_gate", _("An earlier row gives it the bus gate %s.") % stand.bus_gate)
        elif stand.drive.setdefault(kind, seconds) != seconds:
            row.error("drive", _("An earlier row gives this stand and kind another time."))
        else:
            shown = {"stand": stand.code, "bus_gate": gate.code, "kind": kind, "seconds": seconds}
            table.reading.rows.append({"line": row.line, **shown})

    def is_stored(self, stand: Stand) -> bool:
        """Whether the layout has the stand just as the file does."""
        place = self._places.get(place_key(stand.code))
        road = services.road_to(self.layout, place) if place else None
        return road is not None and stand.bus_gate.code in road.ends and road.drive == stand.drive

    def _place(self, code: str) -> DraftPlace:
        place = self._places.get(place_key(code)) or DraftPlace(code, Place.Kind.STAND)
        if place.kind != Place.Kind.STAND:
            raise BadValue(_("The layout has a place %s, which is not a stand.") % place.code)
        for cause in place_faults(place):
            raise BadValue(cause)
        try:
            services.road_to(self.layout, place)
        except services.DrawnStand as refusal:
            raise BadValue(refusal.message) from None
        return place

    def _gate(self, text: str) -> Place:
        if gate := self._gates.find(text):
            return gate
        raise BadValue(_("The terminal has no place %s.") % quoted(text))

    def _kind(self, text: str) -> str:
        if kind := self._kinds.get(fold(text)):
            return kind
        raise BadValue(_("There is no kind of vehicle %s. Add it first.") % quoted(text))


@register
class StandImporter(Importer[StandFile]):
    kind = "stands"
    title = gettext_lazy("Stands")
    description = gettext_lazy(
        "A list of remote stands in CSV or Excel, with a row for each kind of vehicle that goes "
        "to a stand. The bus gates and the kinds must exist."
    )
    result_page = "stands"
    options = TIME_OPTIONS
    columns = (
        Column(
            "stand",
            gettext_lazy("Stand"),
            "remote stand, stand number, stand no, code, position, bay",
            required=True,
            example="R1",
        ),
        Column("bus_gate", gettext_lazy("Bus gate"), "gate, door", required=True, example="A1"),
        Column(
            "kind",
            gettext_lazy("Kind of vehicle"),
            "vehicle kind, vehicle type, vehicle, type",
            required=True,
            example="Ambulift",
        ),
        Column(
            "drive",
            gettext_lazy("Drive, minutes"),
            "drive time, driving time, travel time, drive time minutes, drive seconds, minutes, "
            "seconds, time",
            required=True,
            example="4",
        ),
    )

    def read(self, reading: Reading) -> StandFile:
        found = StandFile(reading.airport)
        for row in read_table(reading, self.columns):
            found.add(row)
            check_size(len(found.stands), 0)
        return found

    def apply(self, reading: Reading, parsed: StandFile) -> ImportResult:
        stands = parsed.stands.values()
        services.save_stands(reading.airport, stands, version=parsed.version)
        created = sum(stand.id is None for stand in stands)
        unchanged = sum(map(parsed.is_stored, stands))
        return ImportResult(created, len(stands) - created - unchanged, unchanged)

    def template(self, airport: Airport) -> tuple[str, bytes]:
        """Name a gate and a kind of vehicle that the airport has."""
        gate = airport.places.filter(kind=Place.Kind.GATE, retired=False).first()
        own = {"bus_gate": gate, "kind": airport.vehicle_kinds.first()}
        columns = [replace(c, example=str(own.get(c.key) or c.example)) for c in self.columns]
        return f"{self.kind}.csv", template_of(columns)
