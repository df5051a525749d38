"""Members and tokens."""

from typing import Any

from django.contrib.auth import authenticate
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, generics, mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from airports.accounts import services
from airports.accounts.tokens import issue_token, revoke_token
from airports.api.base import AirportRecord, AirportViewSet
from airports.models import ApiToken, Membership, Role, User
from airports.sessions import users_named
from airports.transactions.install_lock import install_lock
from airports.web.access import ADMINS, enter


class PasswordField(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(write_only=True, trim_whitespace=False, max_length=1000, **kwargs)


class MemberSerializer(serializers.ModelSerializer):
    username = serializers.CharField(source="user.username", read_only=True)
    name = serializers.CharField(source="user.get_full_name", read_only=True)

    class Meta:
        model = Membership
        fields = ["id", "user", "username", "name", "role", "active"]
        read_only_fields = ["user"]


class NewMemberSerializer(serializers.Serializer):
    username = serializers.CharField(max_length=150)
    name = serializers.CharField(max_length=150, default="", allow_blank=True)
    role = serializers.ChoiceField(Role.choices)
    password = PasswordField(required=False)


class PasswordSerializer(serializers.Serializer):
    password = PasswordField()


class MemberViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AirportViewSet):
    """The accounts that have a role at this airport."""

    read_roles = write_roles = ADMINS
    queryset = Membership.objects.select_related("user")
    serializer_class = MemberSerializer
    filterset_fields = ["role", "active"]
    idempotent = False  # the stored fingerprint would be a weak hash of a password

    @extend_schema(request=NewMemberSerializer, responses={201: MemberSerializer})
    def create(self, request: Request) -> Response:
        """Add an account. One with no password needs a sign-in link from the Accounts page."""
        details = self.validated(NewMemberSerializer)
        with install_lock():
            for user in users_named(details["username"]):
                self._refuse_token_for_other_airports(user)
            member = services.add_account(self.airport, by=self.user, **details)
        return Response(MemberSerializer(member).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the role, or deactivate the account at this airport."""
        changes = self.validated(MemberSerializer, partial=True)
        member = services.change_membership(self.get_object(), by=self.user, **changes)
        return Response(MemberSerializer(member).data)

    @extend_schema(request=PasswordSerializer, responses={204: None})
    @action(["post"], detail=True)
    def password(self, request: Request, pk: str) -> Response:
        """Reset the password, ending the account's sessions and tokens."""
        user = self.get_object().user
        self._refuse_token_for_other_airports(user)
        services.set_password(user, self.validated(PasswordSerializer)["password"], by=self.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    def _refuse_token_for_other_airports(self, user: User) -> None:
        """Refuse a token's action on an account that also has rights at another airport."""
        if not self.request.auth:
            return
        if user.is_superuser or user.memberships.exclude(airport=self.airport).exists():
            raise exceptions.PermissionDenied(_("This account has rights at another airport."))


class TokenSerializer(serializers.ModelSerializer):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "user", "scope", "created_at", "revoked_at"]


class IssuedTokenSerializer(TokenSerializer):
    secret = serializers.CharField(help_text="Shown once. Send it as `Authorization: Bearer …`.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]


class TokenRequestSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=100)
    scope = serializers.ChoiceField(ApiToken.Scope.choices, default=ApiToken.Scope.FULL)


class NewTokenSerializer(TokenRequestSerializer):
    member = AirportRecord(
        queryset=Membership.objects.filter(active=True),
        required=False,
        help_text="Whom the token acts as, if not yourself. For admins.",
    )


class SignInSerializer(TokenRequestSerializer):
    airport = serializers.CharField(max_length=16, help_text="The airport's code.")
    username = serializers.CharField(max_length=150)
    password = PasswordField()


def _issued(token: ApiToken, secret: str) -> Response:
    return Response({**TokenSerializer(token).data, "secret": secret}, status.HTTP_201_CREATED)


class TokenViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, AirportViewSet):
    """Your own tokens, and for an admin everyone's. Deleting one revokes it."""

    read_roles = write_roles = tuple(Role)
    queryset = ApiToken.objects.all()
    serializer_class = TokenSerializer
    idempotent = False

    def get_queryset(self) -> QuerySet:
        tokens = super().get_queryset()
        return (
            tokens if getattr(self, "role", Role.ADMIN) in ADMINS else tokens.filter(user=self.user)
        )

    @extend_schema(request=NewTokenSerializer, responses={201: IssuedTokenSerializer})
    def create(self, request: Request) -> Response:
        """Issue a token.

        Only an admin may use a token for this, so a stolen one cannot renew itself.
        """
        details = self.validated(NewTokenSerializer)
        user = details.pop("member").user if "member" in details else self.user
        if self.role not in ADMINS and (request.auth or user != self.user):
            self.permission_denied(request)
        if user != self.user:
            services.check_may_manage(self.user, user)
        return _issued(*issue_token(self.airport, user, **details))

    def perform_destroy(self, instance: ApiToken) -> None:
        revoke_token(instance)


class SignInView(generics.GenericAPIView):
    authentication_classes = ()
    permission_classes = ()
    serializer_class = SignInSerializer

    @extend_schema(operation_id="sign_in", responses={201: IssuedTokenSerializer})
    def post(self, request: Request) -> Response:
        """Exchange a username and password for a token. Wrong guesses count towards the lockout."""
        checked = SignInSerializer(data=request.data)
        checked.is_valid(raise_exception=True)
        details = dict(checked.validated_data)
        credentials = {name: details.pop(name) for name in ("username", "password")}
        user = authenticate(request, **credentials)
        if getattr(request, "axes_locked_out", False):
            raise exceptions.Throttled(detail=_("Too many wrong passwords. Try again later."))
        if user is None:
            raise exceptions.PermissionDenied(_("The username or the password is wrong."))
        airport, _role = enter(user, details.pop("airport"))
        return _issued(*issue_token(airport, user, **details))


router = SimpleRouter()
router.register("members", MemberViewSet, basename="member")
router.register("tokens", TokenViewSet, basename="token")
urlpatterns = router.urls
