"""Finding the escort that a row is about: by staff number if there is one, or else by name."""

import re
from collections import defaultdict

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from airports.files import BadValue, Column, Row
from airports.files.columns import fold
from airports.files.problems import quoted
from airports.models import Airport
from dispatch.models import Escort

LONGEST_NAME, LONGEST_NUMBER = 100, 64
NAME = Column(
    "name",
    gettext_lazy("Name"),
    "full name, employee name, escort name, staff name, agent name, display name, escort, "
    "employee, staff member, team member, person, agent, staff, worker, attendant, user, "
    "mitarbeiter, mitarbeiterin, medewerker, naam, nom, nombre, nome, empleado",
    example="Ada Example",
)
STAFF_NUMBER = Column(
    "staff_number",
    gettext_lazy("Staff number"),
    "staff no, staff id, employee id, employee number, employee no, emp id, emp no, escort id, "
    "personnel number, payroll number, payroll id, payroll no, badge, badge number, badge no, "
    "badge id, personalnummer, pers nr, matricule, eid, id, number",
    example="0042",
)
PERSON_COLUMNS = (
    NAME,
    Column(
        "first_name",
        gettext_lazy("First name"),
        "given name, forename, first, employee first name, vorname, prénom, voornaam",
    ),
    Column(
        "last_name",
        gettext_lazy("Last name"),
        "surname, family name, last, employee last name, nachname, achternaam, apellido, "
        "apellidos, cognome",
    ),
    STAFF_NUMBER,
)
PERSON_KEYS = tuple(column.key for column in PERSON_COLUMNS)


def full_name(name: str, first: str, last: str) -> str:
    """Join a row's parts. Beside only one of them, a column headed Name is the other."""
    if name and all(fold(part) in fold(name) for part in (first, last)):
        return name
    return " ".join(filter(None, [first or name, last or (name if first else "")]))


def person_in(row: Row) -> tuple[str, str]:
    """Return a row's name and staff number."""
    return full_name(row["name"], row["first_name"], row["last_name"]), row["staff_number"]


def escort_name_key(name: str) -> str:
    """Return what `Example, Ada` and `ADA EXAMPLE` have in common."""
    last, _comma, first = name.partition(",")
    return fold(first + last)


def _number_key(number: str) -> str:
    # A spreadsheet drops leading zeros, and may add ".0".
    return re.sub(r"^0+(?=.)|\.0$", "", number).casefold()


class EscortFinder:
    """An airport's escorts, and the new ones that a file names, which are not saved yet."""

    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        self.new: list[Escort] = []
        # Escorts known only by name until this file gave their number.
        self.numbered: list[Escort] = []
        self._by_number: dict[str, list[Escort]] = defaultdict(list)
        self._by_name: dict[str, list[Escort]] = defaultdict(list)
        for escort in airport.escorts.all():
            self._index(escort)

    def find(self, name: str, number: str) -> Escort:
        """Return the escort meant, a new one if there is none, or raise `BadValue`."""
        if len(name) > LONGEST_NAME or len(number) > LONGEST_NUMBER:
            raise BadValue(_("The name or the staff number is too long."))
        if holders := self._by_number.get(_number_key(number)):
            return next((each for each in holders if each.staff_number == number), holders[0])
        if not escort_name_key(name):
            unknown = _("No escort has the staff number %s, and the row gives no name.")
            raise BadValue(unknown % quoted(number) if number else _("The row names nobody."))

        namesakes = [
            e for e in self._by_name[escort_name_key(name)] if not (number and e.staff_number)
        ]
        namesakes = [escort for escort in namesakes if escort.active] or namesakes
        if len(namesakes) > 1:
            raise BadValue(_("Several escorts are called %s. Give a staff number.") % quoted(name))
        if not namesakes:
            self.new.append(Escort(airport=self.airport, name=name, staff_number=number))
            return self._index(self.new[-1])
        [escort] = namesakes
        if number:
            escort.staff_number = number
            self._by_number[_number_key(number)].append(escort)
            if escort.pk:
                self.numbered.append(escort)
        return escort

    def _index(self, escort: Escort) -> Escort:
        self._by_name[escort_name_key(escort.name)].append(escort)
        if escort.staff_number:
            self._by_number[_number_key(escort.staff_number)].append(escort)
        return escort
