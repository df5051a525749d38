"""What can stop an import: faults in the file, and questions for the user."""

from dataclasses import dataclass

from django.utils.text import Truncator
from django.utils.translation import gettext as _


@dataclass(frozen=True)
class Problem:
    """A fault, at the line and under the heading where the user will find it."""

    cause: str
    line: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        line = _("Line %(line)d") % {"line": self.line} if self.line else None
        where = ", ".join(filter(None, [line, self.column]))
        return f"{where}: {self.cause}" if where else self.cause


@dataclass(frozen=True)
class Question:
    """A question that the file leaves open. With no choices, the user types the answer.

    The key names the flag that answers it from a shell: `date_order` is `--date-order ANSWER`
    and `code:F1` is `--code F1=ANSWER`.
    """

    key: str
    text: str
    choices: tuple[tuple[str, str], ...] = ()
    hint: str = ""
    line: int | None = None
    column: str | None = None
    # With a default the import need not wait, and the user can still say otherwise.
    default: str = ""


class BadValue(ValueError):
    """One value cannot be read. The message is the cause, in the user's words."""


class FileRefused(Exception):
    """Reading or saving cannot go on, and nothing is saved."""

    def __init__(self, cause: str, line: int | None = None, column: str | None = None) -> None:
        self.problem = Problem(cause, line, column)
        super().__init__(str(self.problem))


class Unanswered(Exception):
    """Reading cannot go on until a question, already recorded, has its answer."""


def quoted(value: str) -> str:
    """Return a user's value as a message shows it."""
    return f"“{Truncator(value[:200]).chars(60)}”"
