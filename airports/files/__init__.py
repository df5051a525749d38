"""Reading users' files, and the base class of every importer."""

from airports.files.columns import Column
from airports.files.importer import Importer, ImportResult, Option, importers, register
from airports.files.problems import BadValue, FileRefused, Problem, Question
from airports.files.reading import Reading
from airports.files.row import Row
from airports.files.table import Table, read_table

__all__ = [
    "BadValue",
    "Column",
    "FileRefused",
    "ImportResult",
    "Importer",
    "Option",
    "Problem",
    "Question",
    "Reading",
    "Row",
    "Table",
    "importers",
    "read_table",
    "register",
]
