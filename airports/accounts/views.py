"""Accounts, their roles and passwords, and API tokens."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

import segno
from django.contrib import messages
from django.contrib.auth.views import PasswordResetConfirmView
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from airports.accounts import services
from airports.accounts.forms import AccountForm, NewAccountForm, PasswordForm, TokenForm
from airports.accounts.tokens import issue_token_once, revoke_token
from airports.models import Airport, Role, User
from airports.web.access import ADMINS, AirportRequest, for_roles
from airports.web.addresses import public_address
from airports.web.editing import locked
from airports.web.forms import posted, refusals_shown_in

PASSWORD_BACKEND = "airports.sessions.PasswordBackend"


class WelcomeView(PasswordResetConfirmView):
    """Where a sign-in link leads: choose a password, once, and be signed in."""

    template_name = "accounts/welcome.html"
    success_url = reverse_lazy("home")
    token_generator = services.sign_in_links
    post_reset_login = True
    post_reset_login_backend = PASSWORD_BACKEND

    def form_valid(self, form: Any) -> HttpResponse:
        services.revoke_tokens_and_unlock(form.user)
        return super().form_valid(form)


def sign_in_cards(request: AirportRequest, users: Iterable[User]) -> HttpResponse:
    """Show a sign-in link for each account, to print or to scan."""
    cards = []
    for user in users:
        token = services.new_sign_in_token(user, by=request.user)
        key = urlsafe_base64_encode(str(user.pk).encode())
        path = reverse("welcome", args=[key, token])
        link = public_address(request, path)
        cards.append(
            {"user": user, "link": link, "picture": segno.make(link).png_data_uri(scale=4)}
        )
    local = urlsplit(public_address(request, "/")).netloc.startswith(("localhost", "127.", "[::1]"))
    return render(request, "accounts/sign_in_cards.html", {"cards": cards, "local": local})


@require_safe
@for_roles(*ADMINS)
def account_list(request: AirportRequest, airport: Airport) -> HttpResponse:
    members = airport.memberships.select_related("user").order_by(
        "-active", "role", "user__username"
    )
    return render(request, "accounts/accounts.html", {"members": members})


@sensitive_post_parameters()
@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
def new_account(request: AirportRequest, airport: Airport) -> HttpResponse:
    form = NewAccountForm(posted(request))
    if form.is_valid():
        with refusals_shown_in(form):
            user = services.add_account(airport, by=request.user, **form.cleaned_data).user
            messages.success(request, _("%s now has a role here.") % user)
            if form.cleaned_data["role"] == Role.ESCORT:
                messages.info(request, _("Now choose this account for an escort, under Roster."))
            if not user.has_usable_password():
                return sign_in_cards(request, [user])
            return redirect("accounts", airport.code)
    return render(request, "accounts/new_account.html", {"form": form})


@sensitive_post_parameters()
@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
def account(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    member = get_object_or_404(airport.memberships.select_related("user"), pk=pk)
    user, action = member.user, request.POST.get("action")
    if action == "link":
        return sign_in_cards(request, [user])

    password_form = PasswordForm(request.POST if action == "password" else None)
    if password_form.is_valid():
        with refusals_shown_in(password_form):
            services.set_password(user, password_form.cleaned_data["password"], by=request.user)
            messages.success(request, _("%s has a new password, and was signed out.") % user)
            return redirect("accounts", airport.code)

    manageable = services.may_manage(request.user, user)
    with locked(request, airport):
        member = airport.memberships.select_related("user").get(pk=pk)
        user = member.user
        initial = {"name": user.get_full_name(), "role": member.role, "active": member.active}
        form = AccountForm(request.POST if action == "save" else None, initial=initial)
        form.fields["name"].disabled = not manageable
        if form.is_valid():
            with refusals_shown_in(form), transaction.atomic():
                name = form.cleaned_data.pop("name")
                services.change_membership(member, by=request.user, **form.cleaned_data)
                if "name" in form.changed_data:
                    services.rename(user, name, by=request.user)
                messages.success(request, _("%s was saved.") % user)
                return redirect("accounts", airport.code)
    context = {
        "member": member,
        "form": form,
        "password_form": password_form,
        "manageable": manageable,
    }
    return render(request, "accounts/account.html", context)


@require_http_methods(["GET", "POST"])
@for_roles(*ADMINS)
def tokens(request: AirportRequest, airport: Airport) -> HttpResponse:
    form, secret = TokenForm(posted(request), airport, request.user), None
    if form.is_valid():
        with refusals_shown_in(form):
            secret = issue_token_once(airport, by=request.user, **form.cleaned_data)
            if secret is None:
                warning = _(
                    "“%s” was made already, and cannot be shown again. "
                    "If you did not copy it, revoke it and make another."
                )
                messages.warning(request, warning % form.cleaned_data["name"])
                return redirect("tokens", airport.code)
            form = TokenForm(None, airport, request.user)
    context = {"form": form, "secret": secret, "tokens": airport.tokens.select_related("user")}
    return render(request, "accounts/tokens.html", context)


@require_POST
@for_roles(*ADMINS)
def revoke(request: AirportRequest, airport: Airport, pk: int) -> HttpResponse:
    token = get_object_or_404(airport.tokens, pk=pk)
    revoke_token(token)
    messages.success(request, _("“%s” no longer works.") % token)
    return redirect("tokens", airport.code)
