"""The list of escorts, and the page that changes one."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from airports.accounts.services import manageable_by
from airports.accounts.views import sign_in_cards
from airports.models import Airport
from airports.web.access import ADMINS, DISPATCHERS, AirportRequest, for_roles
from airports.web.editing import locks_on_post
from airports.web.forms import posted, refusals_shown_in
from dispatch.models import Escort
from dispatch.roster.forms import EscortForm
from dispatch.roster.services import people


@require_safe
@for_roles(*DISPATCHERS)
def escort_list(request: AirportRequest, airport: Airport) -> HttpResponse:
    escorts = airport.escorts.select_related("user").order_by("-active", "name", "id")
    return render(request, "roster/escorts.html", {"escorts": escorts})


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
@locks_on_post
def escort(request: AirportRequest, airport: Airport, pk: int | None = None) -> HttpResponse:
    escort = get_object_or_404(airport.escorts, pk=pk) if pk else Escort(airport=airport)
    form, name = EscortForm(posted(request), escort), escort.name
    if form.is_valid():
        with refusals_shown_in(form):
            if pk:
                people.change_escort(escort, by=request.user, **form.cleaned_data)
            else:
                escort = people.add_escort(airport, **form.cleaned_data)
            messages.success(request, _("%s was saved.") % escort)
            return redirect("escorts", airport.code)
    return TemplateResponse(request, "roster/escort.html", {"form": form, "name": name, "pk": pk})


@require_POST
@for_roles(*ADMINS)
def invite(request: AirportRequest, airport: Airport, pk: int | None = None) -> HttpResponse:
    """Give an account and a sign-in link to one escort, or to all who have no password yet."""
    active = airport.escorts.filter(active=True)
    escorts = [get_object_or_404(active, pk=pk)] if pk else list(active)
    people.give_accounts(airport, [each for each in escorts if not each.user_id], by=request.user)
    users = manageable_by(request.user).filter(escorts__in=escorts).order_by("first_name")
    return sign_in_cards(request, [user for user in users if pk or not user.has_usable_password()])
