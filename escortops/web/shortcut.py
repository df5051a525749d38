"""Answers phones' polls for their stamp before Django, whose routing would use a CPU core."""

import re
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dispatch.live import stamps

_PULSE = re.compile(r"/api/v1/pulse/([^/]+)/")
_HEADERS = [("Content-Type", "application/json"), ("Cache-Control", "no-store")]


def with_quick_stamps(application: WSGIApplication) -> WSGIApplication:
    """Answer from memory if the stamp there is fresh. Otherwise Django's view reads it again."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        asked = environ["REQUEST_METHOD"] == "GET" and _PULSE.fullmatch(environ["PATH_INFO"])
        stamp = stamps.stamp_in_memory(asked[1]) if asked else None
        if stamp is None:
            return application(environ, start_response)
        body = b'{"stamp":%d}' % stamp
        start_response("200 OK", [*_HEADERS, ("Content-Length", str(len(body)))])
        return [body]

    return answer
