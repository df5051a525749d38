"""The app's shell. It names no user and no passenger, so a phone may keep it for use offline."""

import hashlib
import json
from pathlib import Path

from django.contrib.staticfiles import finders
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from airports.models import Airport, Role
from airports.web.access import AirportRequest, for_roles
from dispatch.services.steps import DeclineReason

PAGE = "phone/app.html"
FOLDER = "phone"
CACHED_FOLDERS = (FOLDER, "core", "layouts")
SHARED_FILES = ("escortops/base.css", "escortops/components.css", "escortops/icon.svg")
THEME_COLOUR = "#101c2e"


@require_safe
@for_roles(Role.ESCORT)
def app(request: AirportRequest, airport: Airport) -> HttpResponse:
    return render(request, PAGE, _page_context(airport))


@require_safe
@for_roles(Role.ESCORT)
def manifest(request: AirportRequest, airport: Airport) -> HttpResponse:
    home = reverse("phone", args=[airport.code])
    icons = [
        {
            "src": static(f"{FOLDER}/icon-{size}.png"),
            "sizes": f"{size}x{size}",
            "type": "image/png",
            "purpose": purpose,
        }
        for size in (192, 512)
        for purpose in ("any", "maskable")
    ]
    described = {
        "id": home,
        "name": f"EscortOps {airport.code}",
        "short_name": "EscortOps",
        "description": _("Your jobs as an escort, one step at a time."),
        "lang": get_language(),
        "start_url": home,
        # The whole site, so that signing in stays inside the installed app.
        "scope": reverse("home"),
        "display": "standalone",
        "background_color": THEME_COLOUR,
        "theme_color": THEME_COLOUR,
        "icons": icons,
    }
    return JsonResponse(described, content_type="application/manifest+json")


@require_safe
@for_roles(Role.ESCORT)
def service_worker(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Serve the worker with the files to keep. A change to any of them changes its version."""
    names = [*SHARED_FILES, *(name for folder in CACHED_FOLDERS for name in _files_in(folder))]
    version = hashlib.sha256(render_to_string(PAGE, _page_context(airport)).encode())
    for name in names:
        version.update(_path(name).read_bytes())
    shell = {
        "version": version.hexdigest()[:16],
        "page": reverse("phone", args=[airport.code]),
        "files": [reverse("javascript-catalog"), *map(static, names)],
        "icon": static(f"{FOLDER}/icon-192.png"),
    }
    worker = _path(f"{FOLDER}/worker.js").read_text("utf-8")
    script = f"const SHELL = {json.dumps(shell)};\n{worker}"
    return HttpResponse(script, content_type="text/javascript; charset=utf-8")


def _path(name: str) -> Path:
    return Path(str(finders.find(name)))


def _files_in(folder: str) -> list[str]:
    paths = sorted(_path(folder).iterdir())
    return [f"{folder}/{path.name}" for path in paths if path.suffix != ".ts"]


def _page_context(airport: Airport) -> dict[str, object]:
    settings = {
        "airport": airport.code,
        "api": reverse("api:me-detail", args=[airport.code]).removesuffix("me/"),
        "worker": reverse("phone-worker", args=[airport.code]),
        "login": reverse("login"),
        "logout": reverse("logout"),
        "password": reverse("password"),
        "declineReasons": DeclineReason.choices,
    }
    return {"airport": airport, "settings": settings, "ink": THEME_COLOUR}
