"""The week's grid, and the pages that change one shift or template."""

from datetime import date, timedelta

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods, require_POST

from airports.models import Airport
from airports.web.access import DISPATCHERS, AirportRequest, for_roles
from airports.web.editing import locks_on_post
from airports.web.forms import posted, refusals_as_messages, refusals_shown_in
from dispatch.models import Assignment, Shift, ShiftTemplate
from dispatch.roster.forms import DayField, ShiftForm, TemplateForm, break_forms
from dispatch.roster.services import roster
from dispatch.roster.services.roster_merge import copy_week
from dispatch.roster.week import Week

ESCORTS_PER_PAGE = 60


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
def week(request: AirportRequest, airport: Airport) -> HttpResponse:
    """Show a week. With a template chosen, a click on a day rosters its hours there."""
    templates = list(airport.shift_templates.exclude(start=None))
    chosen = next((t for t in templates if str(t.pk) == request.GET.get("template")), None)
    day = _day(request.GET.get("week")) or airport.today()
    if request.method == "POST":
        with refusals_as_messages(request):
            if "copy" in request.POST:
                _copy_previous(request, day - timedelta(day.weekday()))
            else:
                _fill_cell(request, chosen)
        return redirect(request.get_full_path())

    shown = Week(airport, day)
    search = request.GET.get("search", "").replace("\0", "").strip()
    escorts = airport.escorts.filter(Q(active=True) | Q(pk__in=shown.escort_ids)).filter(
        Q(name__icontains=search) | Q(staff_number=search)
    )
    page = Paginator(escorts, ESCORTS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "week": shown,
        "lines": [shown.line(escort) for escort in [None, *page]],
        "page": page,
        "search": search,
        "templates": templates,
        "chosen": chosen,
        "today": airport.today(),
    }
    return render(request, "roster/week.html", context)


def _copy_previous(request: AirportRequest, monday: date) -> None:
    count = copy_week(request.airport, monday - timedelta(7), monday)
    if count:
        copied = ngettext("%d shift was copied.", "%d shifts were copied.", count)
        messages.success(request, copied % count)
    else:
        messages.info(request, _("The week before has no shift that this one lacks."))


def _fill_cell(request: AirportRequest, template: ShiftTemplate | None) -> None:
    text, _slash, escort_id = request.POST.get("cell", "").partition("/")
    day = _day(text)
    if template is None or day is None or not (escort_id or "0").isdecimal():
        raise BadRequest
    escort = get_object_or_404(request.airport.escorts, pk=escort_id) if escort_id else None
    roster.add_from_template(template, escort, day)


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@locks_on_post
def shift(request: AirportRequest, airport: Airport, pk: int | None = None) -> HttpResponse:
    if pk and _was_removed(airport, pk):
        return _say_removed(request)
    shift = get_object_or_404(airport.shifts, pk=pk) if pk else Shift(airport=airport)
    initial = {"escort": request.GET.get("escort"), "day": request.GET.get("day", airport.today())}
    form = ShiftForm(posted(request), shift, initial)
    # Use the form's data, because it has merged in others' changes to the breaks.
    breaks = break_forms(form.data if form.is_bound else None, shift)
    if form.is_valid() and breaks.is_valid():
        with refusals_shown_in(form):
            fields = form.shift_fields()
            hours = fields["starts_at"], fields["ends_at"]
            fields["breaks"] = [pause for each in breaks for pause in each.window(airport, *hours)]
            saved = (
                roster.change_shift(shift, **fields) if pk else roster.add_shift(airport, **fields)
            )
            messages.success(request, _("The shift was saved."))
            if roster.overlapping(saved):
                messages.warning(request, _("It overlaps another shift of %s.") % saved.escort)
            if roster.cover_for(saved) and {"day", "start", "end"} & set(form.changed_data):
                messages.warning(request, _("Its cover keeps its own hours. Check them too."))
            return _back_to_week(saved)
        if pk:
            shift.refresh_from_db()
    context = {"shift": shift, "form": form, "breaks": breaks, "worked": hasattr(shift, "presence")}
    context["cover"] = roster.cover_for(shift)
    return TemplateResponse(request, "roster/shift.html", context)


@require_POST
@for_roles(*DISPATCHERS)
@locks_on_post
def shift_action(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    if _was_removed(airport, pk):
        return _say_removed(request)
    shift = get_object_or_404(airport.shifts, pk=pk)
    with refusals_as_messages(request):
        ShiftForm(None, shift, {}).refuse_if_changed(request.POST)
        match request.POST.get("action"):
            case "absent":
                had_passenger = shift.assignments.filter(state=Assignment.State.SERVING).exists()
                cover = roster.report_absent(shift, by=request.user, cover="cover" in request.POST)
                messages.success(request, _("%s is marked absent.") % shift.escort)
                if had_passenger:
                    warning = _("Their passenger now waits for another escort: see the board.")
                    messages.warning(request, warning)
                if cover:
                    messages.info(request, _("Choose who covers the shift, or leave it open."))
                    return redirect("shift", airport.code, cover.pk)
            case "present":
                cover = roster.cover_for(shift)
                roster.withdraw_absence(shift)
                messages.success(request, _("%s is back on the shift.") % shift.escort)
                if cover and cover.escort:
                    warning = (
                        _("%s has started the cover, and stays until signed out.")
                        if hasattr(cover, "presence")
                        else _("%s no longer covers it. Let them know.")
                    )
                    messages.warning(request, warning % cover.escort)
            case "remove":
                roster.remove_shift(shift)
                messages.success(request, _("The shift was removed."))
            case _:
                raise BadRequest
    return _back_to_week(shift)


@require_http_methods(["GET", "POST"])
@for_roles(*DISPATCHERS)
@locks_on_post
def templates(request: AirportRequest, airport: Airport, pk: int | None = None) -> HttpResponse:
    known = airport.shift_templates.all()
    template = get_object_or_404(known, pk=pk) if pk else ShiftTemplate(airport=airport)
    if pk and "remove" in request.POST:
        roster.remove_template(template)
        return redirect("shift-templates", airport.code)
    form = TemplateForm(posted(request), instance=template)
    if form.is_valid():
        with refusals_shown_in(form):
            roster.save_template(template)
            messages.success(request, _("%s was saved.") % template)
            return redirect("shift-templates", airport.code)
    return TemplateResponse(request, "roster/templates.html", {"templates": known, "form": form})


def _was_removed(airport: Airport, pk: int) -> bool:
    return Shift.history.filter(id=pk, airport=airport, history_type="-").exists()


def _say_removed(request: AirportRequest) -> HttpResponse:
    messages.warning(request, _("That shift has been removed, so nothing was saved."))
    return redirect("roster", request.airport.code)


def _day(text: str | None) -> date | None:
    try:
        return DayField().clean(text)
    except ValidationError:
        return None


def _back_to_week(shift: Shift) -> HttpResponse:
    query = {"week": timezone.localdate(shift.starts_at).isoformat()}
    return redirect(reverse("roster", args=[shift.airport.code], query=query))
