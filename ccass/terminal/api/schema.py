from typing import Any

from drf_spectacular.openapi import AutoSchema

from ccass.terminal.api.serializers import FaultSerializer


class RouteSchema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        """Any route may refuse, and all do so in one form."""
        operation = super().get_operation(*args, **kwargs)
        if operation:
            fault = self.resolve_serializer(FaultSerializer(), "response").ref
            body = {"type": "object", "properties": {"errors": {"type": "array", "items": fault}}}
            operation["responses"]["default"] = {
                "description": "A refusal, with every fault found.",
                "content": {"application/json": {"schema": body}},
            }
        return operation

    def _is_list_view(self, serializer: Any = None) -> bool:
        return self.method == "GET" and getattr(self.view, "pagination_class", None) is not None
