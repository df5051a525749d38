"""Accounts and their roles. An account may have roles at several airports."""

import unicodedata
from itertools import count
from typing import Any

from axes.utils import reset as lift_lockout
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.text import slugify
from django.utils.translation import gettext as _

from airports import clock
from airports.core.errors import Conflict
from airports.models import Airport, Membership, Role, User
from airports.sessions import lockout_name, users_named
from airports.transactions.changes import changing
from airports.transactions.install_lock import install_lock


class _SignInLinks(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        # With no serial the value is Django's own, which signed the links of release 1.
        serial = f":{user.link_serial}" if user.link_serial else ""
        return super()._make_hash_value(user, timestamp) + serial


sign_in_links = _SignInLinks()


def manageable_by(admin: User) -> QuerySet[User]:
    """Return the accounts that this admin may manage: those with no rights beyond the admin's.

    A suspended role counts too, because it can be restored.
    """
    if admin.is_superuser:
        return User.objects.all()
    own = Airport.objects.open_to(admin, role=Role.ADMIN)
    elsewhere = Membership.objects.exclude(airport__in=own)
    return User.objects.filter(
        pk__in=Membership.objects.filter(airport__in=own).values("user"),
        is_superuser=False,
        is_staff=False,
    ).exclude(pk__in=elsewhere.values("user"))


def may_manage(admin: User, user: User) -> bool:
    return manageable_by(admin).filter(pk=user.pk).exists()


def check_may_manage(admin: User, user: User) -> None:
    if not may_manage(admin, user):
        raise PermissionDenied(_("This account also has rights where you are not an admin."))


@install_lock()
def add_account(
    airport: Airport, *, username: str, role: str, by: User, name: str = "", password: str = ""
) -> Membership:
    """Give a role to a new account, or to one from another airport that the admin also runs.

    A new account with no password cannot sign in until its sign-in link has been used.
    """
    user = next(iter(users_named(username)), None)
    if user is None:
        user = new_user(username, name, password)
    elif airport.memberships.filter(user=user).exists() or not may_manage(by, user):
        raise ValidationError({"username": _("This username is taken.")})
    elif password:
        cause = _("This account exists at another airport. To add it here, give no password.")
        raise ValidationError({"password": cause})
    membership = Membership(airport=airport, user=user, role=role)
    membership.full_clean()
    membership.save()
    return membership


@install_lock()
def new_user(username: str, name: str, password: str, *, superuser: bool = False) -> User:
    user = User(username=username, first_name=name, is_superuser=superuser, is_staff=superuser)
    if password:
        _validate_and_set_password(user, password)
    else:
        user.set_unusable_password()
    user.full_clean()
    if users_named(username):
        raise ValidationError({"username": _("This username is taken.")})
    user.save()
    return user


def free_username(name: str) -> str:
    """Return `ada.example` for Ada Example, numbered if that is taken."""
    stem = slugify(unicodedata.normalize("NFKD", name))[:100].replace("-", ".") or "escort"
    candidates = (f"{stem}{number if number > 1 else ''}" for number in count(1))
    return next(c for c in candidates if not users_named(c))


@transaction.atomic
def change_membership(
    membership: Membership, *, by: User | None, role: str | None = None, active: bool | None = None
) -> Membership:
    """Change a role, or suspend it, which also stops the account's tokens at this airport."""
    membership.refresh_from_db()
    before = membership.role, membership.active
    membership.role = role or membership.role
    membership.active = membership.active if active is None else active
    if before != (membership.role, membership.active):
        if by == membership.user and not membership.user.is_superuser:
            raise Conflict("own_role", _("Ask another admin to change your own role."))
        membership.full_clean()
        with changing(membership.airport):  # An escort who is suspended leaves the plan.
            membership.save()
    return membership


def rename(user: User, name: str, *, by: User) -> None:
    check_may_manage(by, user)
    user.first_name, user.last_name = name, ""
    user.save(update_fields=["first_name", "last_name"])


@transaction.atomic
def set_password(user: User, password: str, *, by: User) -> None:
    """Reset a password, which signs the account out everywhere."""
    check_may_manage(by, user)
    _validate_and_set_password(user, password)
    user.save(update_fields=["password"])
    revoke_tokens_and_unlock(user)


@transaction.atomic
def new_sign_in_token(user: User, *, by: User) -> str:
    """Return the secret part of a new sign-in link. Earlier links stop working."""
    check_may_manage(by, user)
    User.objects.filter(pk=user.pk).update(link_serial=F("link_serial") + 1)
    user.refresh_from_db()
    return sign_in_links.make_token(user)


def revoke_tokens_and_unlock(user: User) -> None:
    """After a password reset, revoke the account's tokens and lift any lockout."""
    user.tokens.filter(revoked_at=None).update(revoked_at=clock.now())
    lift_lockout(username=lockout_name(None, {"username": user.username}))


def _validate_and_set_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from error
    user.set_password(password)
