"""From an empty install to its first admin and its first airport.

Creating the first admin needs an address that only the server's console shows. It is signed with
the install's secret key, and stops working once a superuser exists.
"""

import secrets
from datetime import timedelta

from django.contrib.auth import login
from django.contrib.auth.decorators import login_required
from django.core import signing
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from airports.accounts.forms import FirstAdminForm
from airports.accounts.services import new_user
from airports.accounts.views import PASSWORD_BACKEND
from airports.models import User
from airports.setup.forms import NewAirportForm
from airports.setup.services import create_airport
from airports.transactions.install_lock import install_lock
from airports.web.forms import posted, refusals_shown_in

LINK_LASTS = timedelta(hours=24)
SALT = "escortops.first_run"


def needs_first_admin() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def setup_path() -> str | None:
    """Return the path at which to create the first admin, or None once there is one."""
    if not needs_first_admin():
        return None
    token = signing.TimestampSigner(salt=SALT, sep=".").sign(secrets.token_hex(4))
    return reverse("first-admin", args=[token])


def no_admin_yet(request: HttpRequest, status: int = 200) -> HttpResponse:
    return render(request, "escortops/no_admin_yet.html", status=status)


@sensitive_post_parameters()
@require_http_methods(["GET", "POST"])
def first_admin(request: HttpRequest, token: str) -> HttpResponse:
    if not needs_first_admin():
        return redirect("home")
    try:
        signing.TimestampSigner(salt=SALT, sep=".").unsign(token, max_age=LINK_LASTS)
    except signing.BadSignature:
        return no_admin_yet(request, status=403)
    form = FirstAdminForm(posted(request))
    if form.is_valid():
        with refusals_shown_in(form), install_lock():
            if needs_first_admin():
                admin = new_user(**form.cleaned_data, superuser=True)
                login(request, admin, PASSWORD_BACKEND)
            return redirect("new-airport")
    return render(request, "escortops/first_admin.html", {"form": form})


@require_http_methods(["GET", "POST"])
@login_required
def new_airport(request: HttpRequest) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied
    form = NewAirportForm(posted(request))
    if form.is_valid():
        with refusals_shown_in(form), install_lock():
            return redirect("setup", create_airport(**form.cleaned_data).code)
    return render(request, "escortops/new_airport.html", {"form": form})
