"""How a service says no. Bad values raise Django's `ValidationError`."""

from collections.abc import Mapping
from typing import Any


class Conflict(Exception):
    """The request made sense, but not in the state that things are in now."""

    def __init__(self, code: str, message: str, current: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.current = dict(current or {})
