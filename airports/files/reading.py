"""The state of reading one file: its content, the user's answers, and the rows and errors found."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from django.utils.translation import gettext as _

from airports.files.cells import SheetLine
from airports.files.columns import Column
from airports.files.problems import FileRefused, Problem, Question, Unanswered, quoted

if TYPE_CHECKING:
    from airports.models import Airport, User


class FoundColumns(Protocol):
    """What the review page needs of the table that was read."""

    header: SheetLine
    headings: list[str]
    columns: Sequence[Column]

    def __contains__(self, key: str) -> bool: ...

    def heading(self, key: str | None) -> str | None: ...


@dataclass
class Reading:
    """The file and the user's answers. An importer adds rows, errors and questions to it."""

    airport: "Airport"
    content: bytes
    name: str = ""
    user: "User | None" = None
    answers: Mapping[str, str] = field(default_factory=dict)
    # Column key -> heading, where the user chose one. An empty heading leaves the column out.
    mapping: Mapping[str, str] = field(default_factory=dict)
    # The mappings confirmed for earlier files, by the signature of their headings.
    remembered: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    # The rows as understood, as JSON can hold them: the preview and `--json` show these.
    rows: list[dict[str, Any]] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    table: FoundColumns | None = None
    # Called with the share of `prepare` that is done, from 0 to 1.
    on_progress: Callable[[float], None] = lambda share: None

    def error(self, cause: str, line: int | None = None, column: str | None = None) -> None:
        """Record a fault that stops the import."""
        self.errors.append(Problem(cause, line, column))

    def warn(self, cause: str, line: int | None = None, column: str | None = None) -> None:
        """Record something to look at that does not stop the import."""
        self.warnings.append(Problem(cause, line, column))

    def note(self, text: str) -> None:
        """Tell the user how the file was understood."""
        if text not in self.notes:
            self.notes.append(text)

    def ask(self, question: Question) -> str | None:
        """Return the user's answer, or None, which holds the import until there is one."""
        question = self.questions.setdefault(question.key, question)
        answer = self.answer_to(question)
        allowed = [value for value, _label in question.choices]
        if answer and allowed and answer not in allowed:
            raise FileRefused(
                _("%(answer)s does not answer “%(question)s” Choose from: %(allowed)s.")
                % {
                    "answer": quoted(answer),
                    "question": question.text,
                    "allowed": ", ".join(allowed),
                }
            )
        return answer or None

    def insist(self, question: Question) -> str:
        """Return the user's answer, or stop the reading by raising `Unanswered`."""
        answer = self.ask(question)
        if answer is None:
            raise Unanswered
        return answer

    def answer_to(self, question: Question) -> str:
        return self.answers.get(question.key, "").strip() or question.default

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions.values() if not self.answer_to(question)]

    @property
    def ready(self) -> bool:
        return not self.errors and not self.open_questions
