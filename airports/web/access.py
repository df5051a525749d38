"""Who may open what. No role at the airport gives a 404, and the wrong role a 403."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone

from airports.models import Airport, Membership, Role, User
from airports.shortcuts.prepared import Prepared

ADMINS = (Role.ADMIN,)
DISPATCHERS = (*ADMINS, Role.DISPATCHER)
# The roles that may see who a passenger is and what they need. Escorts see only their own.
DESK = (*DISPATCHERS, Role.AGENT)
# The roles that may see the operation as a whole. Viewers see no passenger's details.
OFFICE = (*DISPATCHERS, Role.VIEWER)

View = Callable[..., HttpResponseBase]


class AirportRequest(HttpRequest):
    """A request that `for_roles` has let in."""

    user: User
    airport: Airport
    role: Role


@Prepared
def _membership(user_id: int, code: str) -> QuerySet[Membership]:
    members = Membership.objects.select_related("airport").order_by()
    return members.filter(user=user_id, airport__code=code, active=True)


def enter(user: User, code: str) -> tuple[Airport, Role]:
    """Return the airport with this code and the user's role there, and show its local time."""
    if user.is_superuser:
        airport, role = Airport.objects.filter(code=code.upper()).first(), Role.ADMIN
    elif membership := _membership.first(user.pk, code.upper()):
        airport, role = membership.airport, Role(membership.role)
    else:
        airport = None
    if airport is None:
        raise Http404
    timezone.activate(airport.zone)
    return airport, role


def for_roles(*roles: Role) -> Callable[[View], View]:
    """Open a page to these roles, and hand the view the airport in place of its code."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: AirportRequest, airport: str, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                # A background refresh must not paint the sign-in page into a panel.
                if request.headers.get("HX-Request"):
                    return HttpResponse(status=401, headers={"HX-Refresh": "true"})
                return redirect_to_login(request.get_full_path())
            request.airport, request.role = enter(request.user, airport)
            if request.role not in roles:
                raise PermissionDenied
            return view(request, request.airport, **kwargs)

        return guarded

    return decorate
