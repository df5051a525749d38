"""The inbox: what came from airlines, and what of it needs a person."""

from collections import defaultdict
from typing import NamedTuple

from django.contrib import messages as notices
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from airports.models import Airport, Flight
from airports.web.access import DESK, AirportRequest, for_roles
from airports.web.forms import posted
from dispatch.intake.forms import PasteForm, RetryForm
from dispatch.intake.matching import lookup
from dispatch.intake.services import messages
from dispatch.models import Message

PAGE_SIZE = 50
PROBLEMS_SHOWN = 3
CANDIDATES_EACH_WAY = 6


@require_safe
@for_roles(*DESK)
def inbox(request: AirportRequest, airport: Airport) -> HttpResponse:
    show_all = request.GET.get("view") == "all"
    open_ones = airport.messages.in_inbox()
    # "problem" sorts before "waiting".
    shown = airport.messages.all() if show_all else open_ones.order_by("state", "-id")
    page = Paginator(shown, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "show_all": show_all,
        "open_count": open_ones.count(),
        "page": page,
        "rows": [(m, [line for line in _lines(m) if line.causes][:PROBLEMS_SHOWN]) for m in page],
    }
    return render(request, "intake/inbox.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@for_roles(*DESK)
def paste(request: AirportRequest, airport: Airport) -> HttpResponse:
    form = PasteForm(posted(request), label_suffix="")
    if form.is_valid():
        try:
            _report(request, messages.receive(airport, form.cleaned_data["text"], request.user))
            return redirect("inbox", airport.code)
        except ValidationError as refusal:
            form.add_error("text", refusal)
    return render(request, "intake/paste.html", {"form": form})


@require_http_methods(["GET", "HEAD", "POST"])
@for_roles(*DESK)
def message_page(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    message = get_object_or_404(airport.messages, pk=pk)
    data = posted(request)
    form = RetryForm(data, message, _candidates(airport, message))
    if form.is_valid():
        try:
            messages.retry(message, request.user, **form.cleaned_data)
        except ValidationError as refusal:
            form.add_error("text", refusal)
        else:
            if message.state == Message.State.APPLIED:
                notices.success(request, _("The message is applied."))
                return redirect("inbox", airport.code)
            notices.warning(request, _("Saved, but not all of it can be applied yet."))
            return redirect("message", airport.code, pk)
    context = {
        "item": message,
        "lines": _lines(message),
        "form": form,
        "passengers": message.passengers.select_related("inbound", "outbound"),
    }
    return render(request, "intake/message.html", context)


@require_POST
@for_roles(*DESK)
def dismiss(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    messages.dismiss(get_object_or_404(airport.messages, pk=pk), request.user)
    notices.success(request, _("The message is dismissed."))
    return redirect("inbox", airport.code)


def _report(request: AirportRequest, receipt: messages.Receipt) -> None:
    held = len(receipt.in_inbox)
    if applied := len(receipt.new) - held:
        text = ngettext("%d message is applied.", "%d messages are applied.", applied)
        notices.success(request, text % applied)
    if held:
        text = ngettext("%d message is in the inbox.", "%d messages are in the inbox.", held)
        notices.warning(request, text % held)
    if repeats := receipt.repeats:
        text = ngettext("%d message had come before.", "%d messages had come before.", repeats)
        notices.info(request, text % repeats)


class _ShownLine(NamedTuple):
    number: int
    text: str
    causes: list[str]


def _lines(message: Message) -> list[_ShownLine]:
    causes = defaultdict(list)
    for problem in message.problems:
        causes[problem["line"]].append(problem["cause"])
    return [
        _ShownLine(number, text, causes[number])
        for number, text in enumerate(message.text.split("\n"), start=1)
    ]


def _candidates(airport: Airport, message: Message) -> list[Flight]:
    """Return the flights with the message's number that are nearest to when it came."""
    flights = lookup.numbered(airport, message.flight_number)
    earlier = flights.filter(scheduled_at__lt=message.received_at).order_by("-scheduled_at")
    later = flights.filter(scheduled_at__gte=message.received_at)
    return [*earlier[:CANDIDATES_EACH_WAY], *later[:CANDIDATES_EACH_WAY]]
