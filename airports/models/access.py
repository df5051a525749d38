import hashlib
from functools import cached_property

from django.contrib.auth.models import AbstractUser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from airports import clock


class Role(models.TextChoices):
    ADMIN = "admin", _("Admin")
    DISPATCHER = "dispatcher", _("Dispatcher")
    AGENT = "agent", _("Agent")
    ESCORT = "escort", _("Escort")
    VIEWER = "viewer", _("Viewer")


class User(AbstractUser):
    """An account. A superuser runs the install, and is an admin of every airport on it."""

    # Counts the sign-in links made for the account. Only the latest works.
    link_serial = models.PositiveIntegerField(default=0, db_default=0, editable=False)

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    @cached_property
    def is_admin_anywhere(self) -> bool:
        return self.is_superuser or self.memberships.filter(role=Role.ADMIN, active=True).exists()


class Membership(models.Model):
    """A user's role at one airport."""

    airport = models.ForeignKey("Airport", models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(_("role"), max_length=10, choices=Role)
    active = models.BooleanField(_("active"), default=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["user", "airport"], name="one_role_per_airport")
        ]

    def __str__(self) -> str:
        return f"{self.user} ({self.get_role_display()})"


class ApiToken(models.Model):
    """Lets a program act as one user at one airport. Only the secret's digest is kept."""

    class Scope(models.TextChoices):
        FULL = "full", _("Everything that the account may do")
        FEED = "feed", _("Flight feed only")

    airport = models.ForeignKey("Airport", models.CASCADE, related_name="tokens")
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    scope = models.CharField(_("scope"), max_length=4, choices=Scope, default=Scope.FULL)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=clock.now, editable=False)
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("API token")

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def digest_of(secret: str) -> str:
        # The secret is 256 random bits, so a slow password hash would add nothing.
        return hashlib.sha256(secret.encode()).hexdigest()


class IdempotencyKey(models.Model):
    """The response to a write, stored so that a retry gets it again and writes nothing."""

    airport = models.ForeignKey("Airport", models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    body = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    created_at = models.DateTimeField(default=clock.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.key
