"""Run several pieces of work so that a failure of one does not stop the others."""

from collections.abc import Iterator
from contextlib import contextmanager


class ErrorList:
    """Collects what each `with errors.caught()` raises, and raises it all at its own end."""

    def __init__(self) -> None:
        self.errors: list[Exception] = []

    def __enter__(self) -> "ErrorList":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error or not self.errors:
            return
        if len(self.errors) == 1:
            raise self.errors[0]
        raise ExceptionGroup("Several parts of the work failed", self.errors)

    @contextmanager
    def caught(self, part: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            error.add_note(part)
            self.errors.append(error)
