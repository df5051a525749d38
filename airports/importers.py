"""The kinds of file that set an airport up: its layout, its fleet and its stands."""

from django.utils.translation import gettext_lazy as _

from airports.files import Importer, ImportResult, Option, Reading, register
from airports.layouts.draft import Draft, DraftCorridor, DraftPlace
from airports.layouts.exports import to_xlsx
from airports.layouts.readers.columns import COLUMNS
from airports.layouts.readers.durations import TIME_OPTIONS
from airports.layouts.reading import read_layout
from airports.layouts.saving import save_layout
from airports.layouts.storage import load_layout
from airports.models import Airport
from airports.places.importers import StandImporter
from airports.vehicles.importers import FleetImporter

__all__ = ["FleetImporter", "LayoutImporter", "StandImporter"]


@register
class LayoutImporter(Importer[tuple[Draft, int]]):
    kind = "layout"
    title = _("Layout")
    description = _(
        "Gates, desks and corridors: GeoJSON, OpenStreetMap, a day file, or a spreadsheet of "
        "places, corridors or walking times. A list of gates is enough to start."
    )
    columns = COLUMNS
    options = (
        *TIME_OPTIONS,
        Option("existing", "keep or replace: what becomes of the places that the file lacks"),
    )
    result_page = "layout"

    def read(self, reading: Reading) -> tuple[Draft, int]:
        airport = reading.airport
        airport.refresh_from_db(fields=["layout_version"])
        draft = read_layout(reading, load_layout(airport), airport.walking_speed)
        return draft, airport.layout_version

    def apply(self, reading: Reading, parsed: tuple[Draft, int]) -> ImportResult:
        draft, version = parsed
        return ImportResult(**vars(save_layout(reading.airport, draft, version=version)))

    def template(self, airport: Airport) -> tuple[str, bytes]:
        places = [
            DraftPlace("DESK", "desk", "Assistance desk", 0, 0),
            DraftPlace("A1", "gate", "Gate A1", 120, 0),
            DraftPlace("A2", "gate", "Gate A2", 180, 0, aliases=["A2A", "A2B"]),
            DraftPlace("BAG", "baggage", "Baggage hall", 0, -60, level=-1),
        ]
        corridors = [
            DraftCorridor("DESK", "A1", 90),
            DraftCorridor("A1", "A2", 45),
            DraftCorridor("DESK", "BAG", 80, kind="lift"),
        ]
        return "layout.xlsx", to_xlsx(Draft(places, corridors))
