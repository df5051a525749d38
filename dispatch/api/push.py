"""`me/push/`: the escort's Web Push subscription."""

from cryptography.hazmat.primitives.asymmetric.ec import SECP256R1, EllipticCurvePublicKey
from django.utils.http import urlsafe_base64_decode
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from airports.api.base import AirportView
from airports.models import Role
from dispatch.api.duty import escort_of
from dispatch.phone import webpush
from dispatch.services import push


class PushKeysSerializer(serializers.Serializer):
    p256dh = serializers.RegexField(r"^[A-Za-z0-9_-]{87}=?$")
    auth = serializers.RegexField(r"^[A-Za-z0-9_-]{22}(==)?$")

    def validate_p256dh(self, key: str) -> str:
        try:
            EllipticCurvePublicKey.from_encoded_point(SECP256R1(), urlsafe_base64_decode(key))
        except ValueError:
            raise serializers.ValidationError(_("This is not a P-256 public key.")) from None
        return key


class PushSubscriptionSerializer(serializers.Serializer):
    endpoint = serializers.CharField(max_length=2000)
    keys = PushKeysSerializer()


class PushServerSerializer(serializers.Serializer):
    public_key = serializers.CharField(allow_null=True, help_text="Null if Web Push is not set up.")


class PushView(AirportView):
    read_roles = write_roles = (Role.ESCORT,)
    serializer_class = PushServerSerializer

    def get(self, request: Request) -> Response:
        """The key with which a browser subscribes."""
        return Response({"public_key": webpush.public_key() if push.is_configured() else None})

    @extend_schema(request=PushSubscriptionSerializer, responses={204: None})
    def put(self, request: Request) -> Response:
        """Send the browser's `PushSubscription`. It replaces the escort's earlier one."""
        checked = self.validated(PushSubscriptionSerializer)
        push.subscribe(escort_of(self), checked["endpoint"], **checked["keys"])
        return Response(status=status.HTTP_204_NO_CONTENT)

    def delete(self, request: Request) -> Response:
        """Stop the escort's Web Push."""
        push.unsubscribe(escort_of(self))
        return Response(status=status.HTTP_204_NO_CONTENT)
