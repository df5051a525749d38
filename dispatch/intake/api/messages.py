from collections.abc import Mapping
from typing import IO, Any

from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, parsers, serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import ParseError
from rest_framework.request import Request
from rest_framework.response import Response

from airports.api.base import AirportRecord, AirportViewSet
from airports.models import Flight
from airports.web.access import DESK
from dispatch.intake.services import messages
from dispatch.models import Message
from dispatch.models.message import MessageQuerySet


class PlainTextParser(parsers.BaseParser):
    media_type = "text/plain"

    def parse(
        self,
        stream: IO[bytes],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> dict[str, str]:
        encoding = (parser_context or {}).get("encoding") or "utf-8"
        try:
            # Teletype gateways pad with NULs, which no database stores.
            return {"text": stream.read().decode(encoding).replace("\0", "")}
        except (UnicodeError, LookupError):
            raise ParseError(_("The text is not in %s. Name its charset.") % encoding) from None


class LineProblemSerializer(serializers.Serializer):
    line = serializers.IntegerField(help_text="Counted from the first line of the message's text.")
    cause = serializers.CharField()


class MessageOutcomeSerializer(serializers.ModelSerializer):
    """A message without its text. Responses to writes may be stored, so they hold no names."""

    problems = LineProblemSerializer(many=True)

    class Meta:
        model = Message
        fields = [
            "id",
            "kind",
            "state",
            "flight_number",
            "flight",
            "problems",
            "received_at",
            "repeats",
        ]


class MessageSerializer(MessageOutcomeSerializer):
    class Meta(MessageOutcomeSerializer.Meta):
        fields = [*MessageOutcomeSerializer.Meta.fields, "text", "passengers"]


class MessageTextSerializer(serializers.Serializer):
    text = serializers.CharField(trim_whitespace=False, help_text="One Type B message, or several.")


class ReceiptSerializer(serializers.Serializer):
    messages = MessageOutcomeSerializer(many=True)


class RetrySerializer(serializers.Serializer):
    text = serializers.CharField(required=False, trim_whitespace=False, help_text="As corrected.")
    flight = AirportRecord(
        queryset=Flight.objects.all(), required=False, help_text="The one meant."
    )


class MessageFilter(filters.FilterSet):
    inbox = filters.BooleanFilter(method="by_inbox", help_text="Waiting, or needing attention.")

    class Meta:
        model = Message
        fields = ["state", "kind", "flight_number"]

    def by_inbox(self, found: MessageQuerySet, name: str, value: bool) -> MessageQuerySet:
        return found.in_inbox() if value else found.exclude(pk__in=found.in_inbox())


class MessageViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AirportViewSet):
    """Airlines' Type B messages, newest first, and the inbox of those not wholly applied."""

    queryset = Message.objects.prefetch_related("passengers")
    serializer_class = MessageSerializer
    filterset_class = MessageFilter
    parser_classes = [parsers.JSONParser, PlainTextParser]
    read_roles = write_roles = DESK

    @extend_schema(
        request={"application/json": MessageTextSerializer, "text/plain": str},
        responses={201: ReceiptSerializer, 200: ReceiptSerializer},
    )
    def create(self, request: Request) -> Response:
        """Take in PAL, CAL, PSM and MVT messages. The answer is 200 if all had come before."""
        text = self.validated(MessageTextSerializer)["text"]
        receipt = messages.receive(self.airport, text, self.user)
        answer = status.HTTP_201_CREATED if receipt.new else status.HTTP_200_OK
        return Response(ReceiptSerializer(receipt).data, answer)

    @extend_schema(
        request={"application/json": RetrySerializer}, responses=MessageOutcomeSerializer
    )
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Apply a message again, as corrected or to a chosen flight."""
        message = messages.retry(self.get_object(), self.user, **self.validated(RetrySerializer))
        return Response(MessageOutcomeSerializer(message).data)

    @extend_schema(request=None, responses=MessageOutcomeSerializer)
    @action(detail=True, methods=["post"])
    def dismiss(self, request: Request, pk: str) -> Response:
        """Take a message out of the inbox. What was already applied stays."""
        return Response(
            MessageOutcomeSerializer(messages.dismiss(self.get_object(), self.user)).data
        )
