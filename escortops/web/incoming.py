"""Corrections to requests that come through Granian or a proxy."""

from collections.abc import Iterable
from io import BytesIO
from ipaddress import ip_address
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from rest_framework.throttling import BaseThrottle

_PIECE = 64 * 1024


def with_chunked_bodies(application: WSGIApplication) -> WSGIApplication:
    """Measure a body that came with no length, which Django would take to be empty."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        unmeasured = environ.get("wsgi.input_terminated") and not environ.get("CONTENT_LENGTH")
        if unmeasured and environ["REQUEST_METHOD"] not in ("GET", "HEAD"):
            body, read = BytesIO(), environ["wsgi.input"].read
            # Reading just past the largest limit is enough for `size_limit` to refuse it.
            while body.tell() <= settings.LARGEST_UPLOAD and (piece := read(_PIECE)):
                body.write(piece)
            environ["CONTENT_LENGTH"], environ["wsgi.input"] = str(body.tell()), body
            body.seek(0)
        return application(environ, start_response)

    return answer


def client_address(request: Any) -> str | None:
    """Give the sign-in lockout the address that the rate limits use."""
    try:
        return str(ip_address(BaseThrottle().get_ident(request) or ""))
    except ValueError:
        return request.META.get("REMOTE_ADDR")
