"""A list of staff. It adds and updates escorts, and never removes one for being left out."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from airports.core.skills import clean_skills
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
from airports.files.problems import quoted
from airports.files.values import parse_flag, split_list
from airports.transactions.changes import changing
from dispatch.models import Escort
from dispatch.roster.importers.staff import (
    PERSON_COLUMNS,
    PERSON_KEYS,
    EscortFinder,
    escort_name_key,
    person_in,
)
from dispatch.roster.services.people import add_escort, change_escort

EMPLOYED = {"active", "employed", "current", "enabled"}
GONE = {"inactive", "left", "leaver", "terminated", "deactivated", "disabled", "archived", "former"}

# Each escort, saved or not, with the values that the file gives them.
Entries = list[tuple[Escort, dict[str, Any]]]


@register
class EscortImporter(Importer[Entries]):
    kind = "escorts"
    title = gettext_lazy("Escorts")
    description = gettext_lazy(
        "A list of staff in CSV or Excel, one to a row. People are matched by staff number, or "
        "by name where there is none. Nobody is removed for being left out."
    )
    result_page = "escorts"
    columns = (
        *PERSON_COLUMNS,
        Column(
            "skills",
            gettext_lazy("Skills"),
            ["skill", "qualifications", "training", "certifications", "competencies"],
            example="transfer, buggy",
        ),
        Column("active", gettext_lazy("Active"), ["is active", "employment status", "status"]),
    )

    def read(self, reading: Reading) -> Entries:
        table = read_table(reading, self.columns)
        table.require(*PERSON_KEYS)
        staff = EscortFinder(reading.airport)
        # Unsaved escorts have no key, so each is known by its identity.
        seen: dict[int, tuple[int, Escort, dict[str, Any]]] = {}
        for row in table:
            name, number = person_in(row)
            fields = _fields(row, name)
            try:
                escort = staff.find(name, number)
            except BadValue as fault:
                row.error(next(key for key in PERSON_KEYS if key in table), str(fault))
            if not row.ok:
                continue
            if escort_name_key(name) in ("", escort_name_key(escort.name)):
                fields.pop("name", None)
            fields = {"name": escort.name, "staff_number": escort.staff_number} | fields
            line, _escort, earlier = seen.setdefault(id(escort), (row.line, escort, fields))
            if line == row.line:
                known = {"skills": escort.skills, "active": escort.active}
                reading.rows.append({"line": line} | fields | known | fields)
            elif earlier != fields:
                row.error(None, _("Line %d has the same person with other details.") % line)
            else:
                row.warn(None, _("The same person as on line %d: imported once.") % line)
        _warn_of_unmet_skills(reading)
        return [(escort, fields) for _line, escort, fields in seen.values()]

    def apply(self, reading: Reading, parsed: Entries) -> ImportResult:
        created = updated = 0
        with changing(reading.airport):
            stored = reading.airport.escorts.in_bulk()
            for escort, fields in parsed:
                if escort.pk is None:
                    add_escort(reading.airport, **fields)
                    created += 1
                elif any(getattr(stored[escort.pk], name) != v for name, v in fields.items()):
                    change_escort(escort, by=reading.user, **fields)
                    updated += 1
        return ImportResult(created, updated, len(parsed) - created - updated)


def _fields(row: Row, name: str) -> dict[str, Any]:
    """Return what the row says. A column that the file lacks leaves an escort as they are."""
    fields: dict[str, Any] = {"name": name}
    if "skills" in row.table:
        fields["skills"] = row.parse("skills", _skills) or []
    if (active := _active(row)) is not None:
        fields["active"] = active
    return fields


def _skills(text: str) -> list[str]:
    try:
        return clean_skills(split_list(text)) if fold(text) != "none" else []
    except ValidationError as error:
        raise BadValue(error.messages[0]) from error


def _active(row: Row) -> bool | None:
    word = fold(row["active"])
    if word in EMPLOYED | GONE:
        return word in EMPLOYED
    if fold(row.table.heading("active") or "") != "status":
        return row.flag("active")
    # A column headed Status may be about something else, such as "part time".
    try:
        return parse_flag(row["active"]) if word else None
    except BadValue:
        return None


def _warn_of_unmet_skills(reading: Reading) -> None:
    """Catch `transfers` for `transfer`, which would leave passengers with nobody to serve them."""
    airport = reading.airport
    held = {skill for row in reading.rows for skill in row["skills"]}
    held |= {skill for escort in airport.escorts.filter(active=True) for skill in escort.skills}
    for skill in sorted({s for code in airport.service_codes.all() for s in code.skills} - held):
        cause = _("Nobody has the skill %s, which some passengers need.")
        reading.warn(cause % quoted(skill))
