"""What every route's OpenAPI description has in common."""

from typing import Any

from drf_spectacular.extensions import (
    OpenApiAuthenticationExtension,
    OpenApiSerializerFieldExtension,
)
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from airports.api.errors import ErrorSerializer
from airports.api.idempotency import HEADER


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        parameters = list(super().get_override_parameters())
        if "{airport}" in self.path:
            parameters.append(
                OpenApiParameter("airport", str, "path", description="The airport's code.")
            )
        if self.method != "GET" and getattr(self.view, "idempotent", False):
            description = "Repeat a write under the same key to get its first answer again."
            parameters.append(OpenApiParameter(HEADER, str, "header", description=description))
        return parameters

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation is not None:
            error = self.resolve_serializer(ErrorSerializer, "response").ref
            operation["responses"]["4XX"] = {
                "description": "Refused. The error names the cause.",
                "content": {"application/json": {"schema": error}},
            }
        return operation


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "airports.api.authentication.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class LocalTimeOfDay(OpenApiSerializerFieldExtension):
    """OpenAPI's format `time` needs an offset from UTC, which a time on the wall clock lacks."""

    target_class = "rest_framework.fields.TimeField"

    def map_serializer_field(self, auto_schema: AutoSchema, direction: Any) -> dict[str, str]:
        return {"type": "string", "pattern": r"^\d\d:\d\d(:\d\d(\.\d+)?)?$", "example": "05:30"}
