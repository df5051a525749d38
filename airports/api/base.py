"""The base of every REST route under `/api/v1/airports/{airport}/`."""

from collections.abc import Callable, Collection
from typing import Any, cast

from django.db import DatabaseError
from django.db.models import QuerySet
from django.http import Http404
from rest_framework import generics, mixins, serializers, viewsets
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from airports.api import idempotency
from airports.models import Airport, ApiToken, Role, User
from airports.web.access import enter


class AirportView(generics.GenericAPIView):
    """Checks the role, limits records to one airport, and handles idempotency keys.

    An `@action` can name its own `read_roles`, `write_roles` and `open_to_feeds`.
    """

    read_roles: Collection[Role] = ()
    write_roles: Collection[Role] = ()
    open_to_feeds = False
    # Off where the answer holds a secret, which must not be stored.
    idempotent = True
    airport_field = "airport"
    lookup_value_regex = r"[0-9]{1,18}"

    airport: Airport
    role: Role

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        # Read the body before a CSRF check or a parser uses up the stream, so that an
        # idempotency key can take its fingerprint.
        if not request.content_type.startswith("multipart/"):
            request.body  # noqa: B018
        super().initial(request, *args, **kwargs)
        method = str(request.method).lower()
        if handler := getattr(self, method, None):
            setattr(self, method, self._without_airport(handler))

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if getattr(self, "swagger_fake_view", False):
            return
        self.airport, self.role = enter(self.user, self.kwargs["airport"])
        if isinstance(token := request.auth, ApiToken):
            if token.airport_id != self.airport.pk:
                raise Http404
            if token.scope == ApiToken.Scope.FEED and not self.open_to_feeds:
                self.permission_denied(request)
        if self.role not in (
            self.read_roles if request.method in SAFE_METHODS else self.write_roles
        ):
            self.permission_denied(request)

    def _without_airport(self, handler: Callable[..., Response]) -> Callable[..., Response]:
        """Handlers use `self.airport`, so they are not passed its code."""

        def handle(request: Request, airport: str, **kwargs: Any) -> Response:
            def answer() -> Response:
                try:
                    return handler(request, **kwargs)
                except DatabaseError:
                    raise  # Never stored under a key: a retry must get a fresh try.
                # Refusals are stored too. Other errors are raised again.
                except Exception as error:
                    return self.handle_exception(error)

            keyed = request.method not in SAFE_METHODS and request.headers.get(idempotency.HEADER)
            if keyed and self.idempotent and not request.content_type.startswith("multipart/"):
                return idempotency.once(request, self.user, self.airport, answer)
            return answer()

        return handle

    def get_queryset(self) -> QuerySet:
        records = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return records.none()
        return records.filter(**{self.airport_field: self.airport})

    def get_serializer_context(self) -> dict[str, Any]:
        here = {"airport": getattr(self, "airport", None), "role": getattr(self, "role", None)}
        return dict(super().get_serializer_context()) | here

    def validated(self, serializer: type[serializers.Serializer], **options: Any) -> Any:
        """Return the request's data as checked by this serializer."""
        checked = serializer(
            data=self.request.data, context=self.get_serializer_context(), **options
        )
        checked.is_valid(raise_exception=True)
        return checked.validated_data


class AirportViewSet(viewsets.ViewSetMixin, AirportView):
    pass


class AirportModelViewSet(
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.CreateModelMixin,
    mixins.UpdateModelMixin,
    mixins.DestroyModelMixin,
    AirportViewSet,
):
    pass


class AirportRecord(serializers.PrimaryKeyRelatedField):
    """A record of the request's own airport, by id."""

    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("pk_field", serializers.IntegerField(min_value=1, max_value=2**63 - 1))
        super().__init__(**kwargs)

    def get_queryset(self) -> QuerySet:
        records = super().get_queryset()
        assert records is not None
        return records.filter(airport=self.context["airport"])
