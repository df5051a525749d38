"""The screens in the header, and who is offered each."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple

from django.db.models import Q
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from airports.core.text import Text
from airports.models import Airport, Role, TaskFailure
from airports.web.access import ADMINS, DESK, DISPATCHERS, OFFICE
from dispatch.models import Message
from dispatch.services.lounges import lounges_of


class Screen(NamedTuple):
    label: Text
    route: str
    roles: Collection[Role]
    # Counts the items that need attention on this screen.
    backlog: Callable[[Airport], int] | None = None
    # Says whether the airport has any use for this screen.
    is_used: Callable[[Airport], object] = lambda airport: True


def _problem_messages(airport: Airport) -> int:
    return airport.messages.filter(state=Message.State.PROBLEM).count()


SCREENS = [
    Screen(_("Board"), "board", OFFICE),
    Screen(_("Desk"), "desk", DESK),
    Screen(_("Lounge"), "lounge", DESK, is_used=lounges_of),
    Screen(_("Flights"), "flights", (*DESK, Role.VIEWER)),
    Screen(_("Inbox"), "inbox", DESK, _problem_messages),
    Screen(_("Roster"), "roster", DISPATCHERS),
    Screen(_("Reports"), "reports", OFFICE),
    Screen(_("Staffing"), "staffing", OFFICE),
    Screen(_("Set-up"), "setup", ADMINS),
]

# Where signing in leads.
HOME = {
    Role.ADMIN: "board",
    Role.DISPATCHER: "board",
    Role.AGENT: "desk",
    Role.ESCORT: "phone",
    Role.VIEWER: "board",
}


# The start of a failing task's name -> the warning that an admin sees.
_FAILING_WORK = {
    "dispatch.": _("Automatic dispatch keeps failing."),
    "reports.staffing.": _("Running the staffing studies keeps failing."),
    "reports.": _("Making or mailing the daily report keeps failing."),
    "escortops.": _("Erasing old passenger details keeps failing."),
    "": _("A background task keeps failing."),
}


def _failing_work(airport: Airport) -> list[tuple[Text, TaskFailure]]:
    return [
        (next(text for start, text in _FAILING_WORK.items() if each.task.startswith(start)), each)
        for each in TaskFailure.objects.lasting().filter(Q(airport=airport) | Q(airport=None))
    ]


def context(request: HttpRequest) -> dict[str, Any]:
    """Give every template the airport of the page and its navigation."""
    airport, role = getattr(request, "airport", None), getattr(request, "role", None)
    if airport is None:
        return {}
    # The template calls each count, so a fragment without the header costs no query.
    links = [
        (
            screen.label,
            reverse(screen.route, args=[airport.code]),
            screen.backlog and partial(screen.backlog, airport),
        )
        for screen in SCREENS
        if role in screen.roles and screen.is_used(airport)
    ]
    current = max(
        (url for _label, url, _count in links if request.path.startswith(url)), key=len, default=""
    )
    return {
        "airport": airport,
        "role": role,
        "navigation": links,
        "current_screen": current,
        "failing_work": partial(_failing_work, airport) if role in ADMINS else (),
    }
