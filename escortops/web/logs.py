"""Log lines that cannot carry a passenger's details."""

import logging
import traceback
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError

SAFE_TO_QUOTE = (ConnectionError, ImproperlyConfigured, OperationalError, TimeoutError)


class PrivateFormatter(logging.Formatter):
    """Gives an error's type and where it arose, but not its text, which may quote a passenger."""

    def format(self, record: logging.LogRecord) -> str:
        # Celery repeats the error's text in its own message.
        if isinstance(record.args, dict) and "exc" in record.args and record.exc_info:
            record.args = record.args | {"exc": type(record.exc_info[1]).__name__}
        record.exc_text = None
        return super().format(record)

    def formatException(self, ei: Any) -> str:  # noqa: N802
        parts, error, seen = [], ei[1], set()
        frames = ei[2]
        while error is not None and id(error) not in seen:
            seen.add(id(error))
            kind = f"{type(error).__module__}.{type(error).__qualname__}"
            text = f": {error}" if isinstance(error, SAFE_TO_QUOTE) else ""
            parts.append("".join(traceback.format_tb(frames)) + kind + text)
            error = error.__cause__ or error.__context__
            frames = error and error.__traceback__
        return "Traceback (most recent call last):\n" + "\nwhich led to:\n".join(reversed(parts))
