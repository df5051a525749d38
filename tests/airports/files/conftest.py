import pytest

from airports.files import Column, Importer, ImportResult, Reading, read_table
from airports.files.run import preview


class Visits(Importer):
    """The smallest importer: a name, with a time and a distance if the file has them."""

    kind = "visits"
    columns = (
        Column("name", "Name", ["person"], required=True),
        Column("time", "Time", ["when"]),
        Column("metres", "Metres"),
    )

    def read(self, reading):
        for row in read_table(reading, self.columns):
            time, metres = row.moment("time"), row.number("metres")
            if row.ok:
                shown = time and f"{time:%Y-%m-%d %H:%M}"
                reading.rows.append({"name": row["name"], "time": shown, "metres": metres})

    def apply(self, reading, parsed):
        return ImportResult()


@pytest.fixture
def read(airport):
    airport.timezone = "America/New_York"

    def read(content, **said):
        reading = Reading(
            airport, content.encode() if isinstance(content, str) else content, **said
        )
        preview(Visits(), reading)
        return reading

    return read
