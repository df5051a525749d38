"""A passenger's link, for a system that sends it on by text message or prints it."""

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from airports.api.base import AirportView
from airports.core.errors import Conflict
from airports.web.access import DESK
from dispatch.link.keys import link_url, link_works
from dispatch.models import Passenger
from dispatch.services import passengers


class PassengerLinkSerializer(serializers.Serializer):
    url = serializers.URLField(
        help_text="Needs no login, and works until the journey ends or it is replaced."
    )


class LinkOptionsSerializer(serializers.Serializer):
    replace = serializers.BooleanField(
        default=False, help_text="True ends the link that they have, and gives a new one."
    )


class PassengerLinkView(AirportView):
    write_roles = DESK
    idempotent = False
    queryset = Passenger.objects.all()
    serializer_class = PassengerLinkSerializer

    @extend_schema(request=LinkOptionsSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Get the link that shows the passenger their request. Give it only to them."""
        passenger = self.get_object()
        if not link_works(passenger):
            message = _("This journey is over, so it has no link.")
            raise Conflict("journey_over", message, {"passenger_state": passenger.state})
        if self.validated(LinkOptionsSerializer)["replace"]:
            passengers.replace_link(self.airport, passenger, by=self.user)
        return Response({"url": link_url(request, passenger)})
