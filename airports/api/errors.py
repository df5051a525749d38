"""The one shape of every error: `{"error": {"code", "message", "fields", "current"}}`."""

import logging
import re
from collections.abc import Iterator, Mapping
from typing import Any

from django.core import exceptions as django_errors
from django.db import InterfaceError, OperationalError
from django.http import Http404
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions, serializers, status
from rest_framework.response import Response
from rest_framework.views import exception_handler

from airports.core.errors import Conflict
from airports.transactions import time_limits

logger = logging.getLogger(__name__)

# An error may quote its input, and is stored under an idempotency key. PostgreSQL refuses these.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class Unavailable(exceptions.APIException):
    status_code = status.HTTP_503_SERVICE_UNAVAILABLE
    default_code = "unavailable"
    default_detail = _("The database is not answering. Send this again in a moment.")
    # Seconds, for the `Retry-After` header.
    wait = 2


class LockTimeout(Unavailable):
    default_code = "busy"
    default_detail = _("Another change is being saved, so this was not. Send it again in a moment.")


def unavailable(error: Exception) -> Unavailable:
    """Log that the database failed or was locked, and return the refusal for that."""
    if time_limits.is_busy(error):
        logger.warning("A request was refused, because a lock was not free in time")
        return LockTimeout()
    logger.error("The database failed: %s", type(error.__cause__ or error).__name__)
    return Unavailable()


class ProblemSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="A stable word for programs to act on.")
    message = serializers.CharField(help_text="The cause, for people.")

    def get_fields(self) -> dict[str, serializers.Field]:
        # `fields` is taken as an attribute of every serializer, so it cannot be declared.
        return super().get_fields() | {
            "fields": serializers.DictField(
                child=serializers.ListField(child=serializers.CharField()),
                help_text="What is wrong with each value, by its path.",
            ),
            "current": serializers.DictField(help_text="With a 409, the state as it is now."),
        }


class ErrorSerializer(serializers.Serializer):
    error = ProblemSerializer()


def error_body(
    code: str,
    message: str,
    fields: Mapping[str, list[str]] | None = None,
    current: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    return {
        "error": {
            "code": code,
            "message": _storable(message),
            "fields": {
                _storable(path): list(map(_storable, faults))
                for path, faults in (fields or {}).items()
            },
            "current": current or {},
        }
    }


def respond(error: Exception, context: dict[str, Any]) -> Response | None:
    """DRF's exception handler."""
    if isinstance(error, Conflict):
        body = error_body(error.code, error.message, current=error.current)
        return Response(body, status.HTTP_409_CONFLICT)
    error = _as_api_error(error)
    response = exception_handler(error, context)
    if response is None or not isinstance(error, exceptions.APIException):
        return response
    if isinstance(error, exceptions.ValidationError):
        fields: dict[str, list[str]] = {}
        for path, message in _flatten(error.detail):
            fields.setdefault(path, []).append(message)
        summary = " ".join(
            f"{path}: {messages[0]}" if path else messages[0]
            for path, messages in list(fields.items())[:5]
        )
        fields.pop("", None)
        response.data = error_body("invalid", summary, fields)
    else:
        response.data = error_body(str(error.get_codes()), str(error.detail))
    return response


def _storable(text: str) -> str:
    return _UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", str(text))


def _as_api_error(error: Exception) -> Exception:
    match error:
        case Http404():
            return exceptions.NotFound()
        case django_errors.PermissionDenied():
            return exceptions.PermissionDenied()
        case django_errors.ValidationError():
            return exceptions.ValidationError(serializers.as_serializer_error(error))
        case RecursionError():
            return exceptions.ParseError(_("The request is nested too deeply."))
        case OperationalError() | InterfaceError():
            return unavailable(error)
    return error


def _flatten(detail: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(detail, Mapping):
        for name, inner in detail.items():
            whole = name in ("non_field_errors", django_errors.NON_FIELD_ERRORS)
            step = "" if whole else f"[{name}]" if isinstance(name, int) else f".{name}"
            yield from _flatten(inner, path + step)
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else f"{path}[{index}]")
    else:
        yield path.removeprefix("."), str(detail)
