"""A roster, whether a list of shifts or a grid of people by day."""

from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from airports.files import (
    FileRefused,
    Importer,
    ImportResult,
    Option,
    Reading,
    Table,
    read_table,
    register,
)
from airports.files.cells import Sheet
from airports.files.importer import template_of
from airports.files.sheets import read_sheets
from airports.files.table import choose_sheet
from airports.models import Airport, Role
from airports.queries.zones import zones_of
from airports.transactions.changes import changing
from dispatch.models import Shift
from dispatch.roster.importers import shift_columns, shift_list
from dispatch.roster.importers.grid_days import DayColumns, find_days
from dispatch.roster.importers.roster_file import RosterFile
from dispatch.roster.importers.shift_grid import read_grid
from dispatch.roster.importers.shift_vehicles import vehicle_faults
from dispatch.roster.services.people import add_escort, change_escort
from dispatch.roster.services.roster import save_template
from dispatch.roster.services.roster_merge import merge_shifts, plan_merge

NAMES_SHOWN = 10


@register
class ShiftImporter(Importer[RosterFile]):
    kind = "shifts"
    title = gettext_lazy("Shifts")
    description = gettext_lazy(
        "A list with one shift to a row, or a grid of people by day with hours or shift codes, "
        "in CSV or Excel. Anyone who is not yet an escort is added."
    )
    roles = (Role.DISPATCHER,)
    result_page = "roster"
    columns = shift_columns.COLUMNS
    options = (
        Option("code", "what a roster's code means: F1=06:00-14:00, or U=off", keyed=True),
        Option("first_day", "the date of a roster grid's first day, such as 2026-03-30"),
        Option("name_column", "the letter of the column that holds a roster grid's names"),
    )

    def read(self, reading: Reading) -> RosterFile:
        roster = RosterFile(reading)
        sheets = read_sheets(reading)
        grids = {sheet.name: self._grid(reading, sheet) for sheet in sheets}
        if any(grids.values()):
            likely = [s for s in sheets if grids[s.name] or "start" in self._table(reading, s)]
            sheets = [choose_sheet(reading, sheets, likely)]
        if days := grids[sheets[0].name]:
            read_grid(roster, sheets[0], days)
        else:
            shift_list.read_list(roster, read_table(reading, self.columns, sheets))
        _compare_with_roster(roster)
        return roster

    def apply(self, reading: Reading, parsed: RosterFile) -> ImportResult:
        airport = reading.airport
        with changing(airport):
            for template in parsed.codes.learned:
                save_template(template)
            for escort in parsed.staff.numbered:
                change_escort(escort, staff_number=escort.staff_number)
            for escort in parsed.staff.new:
                escort.pk = add_escort(
                    airport, name=escort.name, staff_number=escort.staff_number
                ).pk
            if any(draft.vehicle for draft in parsed.drafts):
                # Again, since the roster may have changed after the file was read.
                for fault in vehicle_faults(airport, plan_merge(airport, parsed.drafts)):
                    raise FileRefused(fault.cause, fault.line)
            merge = merge_shifts(airport, parsed.drafts, parsed.whole_days)
        notes = []
        if people := len(parsed.staff.new):
            notes.append(ngettext("%d escort is new.", "%d escorts are new.", people) % people)
        if merge.new:
            days = [draft.starts_at.astimezone(airport.zone) for draft in merge.new]
            period = {"first": f"{min(days):%d %b %Y}", "last": f"{max(days):%d %b %Y}"}
            if period["first"] == period["last"]:
                notes.append(_("The new shifts start on %(first)s.") % period)
            else:
                notes.append(_("The new shifts start from %(first)s to %(last)s.") % period)
        if lost := sorted({str(shift.escort) for shift in merge.lost_vehicle}):
            note = _(
                "A shift of these escorts lost its vehicle, which is taken at the new time: %s."
            )
            notes.append(note % ", ".join(lost))
        return ImportResult(
            created=len(merge.new),
            updated=len(merge.changed),
            unchanged=merge.unchanged + len(merge.too_late),
            removed=len(merge.removed),
            notes=notes,
        )

    def template(self, airport: Airport) -> tuple[str, bytes]:
        """Add the columns for vehicles and zones where the airport has any."""
        used = {"vehicle": airport.vehicles.exists(), "zones": zones_of(airport)}
        columns = [replace(c, example="") if used.get(c.key) else c for c in self.columns]
        return f"{self.kind}.csv", template_of(columns)

    def _table(self, reading: Reading, sheet: Sheet) -> Table:
        return Table(reading, sheet, self.columns)

    def _grid(self, reading: Reading, sheet: Sheet) -> DayColumns | None:
        """Return a sheet's days, unless they are dates in the rows of a list."""
        days, table = find_days(sheet), self._table(reading, sheet)
        listed = "start" in table or "end_date" in table or ("date" in table and "code" in table)
        return None if days and listed and table.header.number < days.line.number else days


def _compare_with_roster(roster: RosterFile) -> None:
    """Say what the import would do beyond adding shifts, and which vehicles are not free."""
    reading = roster.reading
    if new := [escort.name for escort in roster.staff.new]:
        names = "; ".join(new[:NAMES_SHOWN]) + ("; …" if len(new) > NAMES_SHOWN else "")
        reading.note(_("New escorts (%(count)d): %(names)s") % {"count": len(new), "names": names})
    if not reading.ready:
        return

    def hours(shift: Shift) -> str:
        start, end = (
            at.astimezone(reading.airport.zone) for at in (shift.starts_at, shift.ends_at)
        )
        return f"{shift.escort or _('Open shift')}, {start:%a %d %b %H:%M}–{end:%H:%M}"

    merge = plan_merge(reading.airport, roster.drafts, roster.whole_days)
    reading.errors += vehicle_faults(reading.airport, merge)
    for shift, draft in merge.changed:
        reading.warn(_("This changes a rostered shift: %s.") % hours(shift), draft.line)
    for shift in merge.removed:
        reading.warn(_("The grid no longer has this shift, so it will go: %s.") % hours(shift))
    for draft in merge.too_late:
        reading.warn(_("Left out: it overlaps a shift that has been started."), draft.line)
