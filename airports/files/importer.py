"""The base class of importers, and the registry in which every app adds its own."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeVar

from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext as _

from airports.core.text import Text
from airports.files.columns import Column
from airports.files.reading import Reading
from airports.files.writing import csv_bytes

if TYPE_CHECKING:
    from airports.models import Airport

Parsed = TypeVar("Parsed")


class Option(NamedTuple):
    """A flag of `import_file` that answers the question with this key.

    A keyed option answers a family of questions: `--code F1=off` answers `code:F1`.
    """

    key: str
    help: str
    keyed: bool = False


@dataclass(frozen=True)
class ImportResult:
    """What an import changed."""

    created: int = 0
    updated: int = 0
    unchanged: int = 0
    removed: int = 0
    notes: Sequence[str] = ()

    def __str__(self) -> str:
        counts = (
            (_("%s added"), self.created),
            (_("%s updated"), self.updated),
            (_("%s removed"), self.removed),
            (_("%s unchanged"), self.unchanged),
        )
        summary = ", ".join(text % f"{count:,}" for text, count in counts if count)
        return " ".join([f"{summary or _('Nothing changed')}.", *self.notes])


class Importer(ABC, Generic[Parsed]):
    """One kind of file. Subclass it in an app's `importers` module and decorate with `register`."""

    kind: ClassVar[str]
    title: ClassVar[Text]
    description: ClassVar[Text]
    # The roles that may import it, beside admins.
    roles: ClassVar[Sequence[str]] = ()
    # The template to download is made of these columns' labels and examples.
    columns: ClassVar[Sequence[Column]] = ()
    options: ClassVar[Sequence[Option]] = ()
    # The name of the page that shows the result. It is reversed with the airport's code.
    result_page: ClassVar[str] = ""

    @abstractmethod
    def read(self, reading: Reading) -> Parsed:
        """Read the file and return what to save. Fill in `reading`, but write nothing."""

    def prepare(self, reading: Reading, parsed: Parsed) -> Any:
        """Do slow work that writes nothing, before the transaction. `apply` gets the result."""
        return parsed

    @abstractmethod
    def apply(self, reading: Reading, parsed: Parsed) -> ImportResult:
        """Save a reading that has no errors, inside a transaction that `FileRefused` undoes."""

    def template(self, airport: "Airport") -> tuple[str, bytes]:
        """Return the name and content of a file to fill in."""
        return f"{self.kind}.csv", template_of(self.columns)


def template_of(columns: Sequence[Column]) -> bytes:
    shown = [column for column in columns if column.example is not None]
    return csv_bytes([[str(c.label) for c in shown], [c.example or "" for c in shown]])


_registry: dict[str, Importer[Any]] = {}
AnyImporter = TypeVar("AnyImporter", bound=type[Importer[Any]])


def register(importer: AnyImporter) -> AnyImporter:
    _registry[importer.kind] = importer()
    return importer


def importers() -> dict[str, Importer[Any]]:
    """Return every installed app's importers, by kind."""
    autodiscover_modules("importers")
    return dict(_registry)
