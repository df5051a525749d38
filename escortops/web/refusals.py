"""Refusals made outside the views: too large, an unknown address, a busy database, a fault."""

from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults

from airports.api.errors import error_body, unavailable
from airports.transactions import time_limits

Handler = Callable[[HttpRequest], HttpResponse]


def size_limit(get_response: Handler) -> Handler:
    """Middleware that refuses by the declared length, before reading any of the body."""

    def middleware(request: HttpRequest) -> HttpResponse:
        is_upload = request.content_type == "multipart/form-data"
        limit = settings.LARGEST_UPLOAD if is_upload else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        length = request.META.get("CONTENT_LENGTH", "")
        if not (length.isdigit() and int(length) > limit):
            return get_response(request)
        message = _("This is larger than the limit of %d MB.") % (limit // 1_000_000)
        if _is_api(request):
            return JsonResponse(error_body("too_large", message), status=413)
        return render(request, "413.html", {"message": message}, status=413)

    return middleware


class WaitLimit:
    """Middleware that limits a request's wait for a lock, and gives pages the API's 503."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with time_limits.as_a_request():
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, OperationalError | InterfaceError):
            return None
        refusal = unavailable(error)
        answer = HttpResponse(status=503, headers={"Retry-After": str(refusal.wait)})
        if request.headers.get("HX-Request"):
            answer["Content-Type"], answer.content = "text/plain; charset=utf-8", refusal.detail
        else:
            # Without the request, whose header would need the database.
            answer.content = render_to_string("503.html", {"message": refusal.detail})
        return answer


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if _is_api(request):
        message = _("There is no such route. Routes end with a slash.")
        return JsonResponse(error_body("not_found", message), status=404)
    return defaults.page_not_found(request, exception)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if _is_api(request):
        return JsonResponse(error_body("bad_request", _("This request is malformed.")), status=400)
    if isinstance(exception, DisallowedHost):
        return defaults.bad_request(request, exception, "escortops/unknown_host.html")
    return defaults.bad_request(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    if _is_api(request):
        message = _("Something went wrong here, and has been logged.")
        return JsonResponse(error_body("server_error", message), status=500)
    return defaults.server_error(request)


def _is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")
