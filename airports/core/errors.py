"""How a service refuses a request. Bad values raise Django's `ValidationError`."""

from collections.abc import Mapping
from typing import Any


class Conflict(Exception):
    """The request is valid, but conflicts with the current state. The API answers 409."""

    def __init__(self, code: str, message: str, current: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.current = dict(current or {})
