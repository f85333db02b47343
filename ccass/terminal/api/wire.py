"""How records and refusals cross the API."""

import json
from collections.abc import Iterable, Mapping
from typing import IO, Any

from rest_framework import exceptions, negotiation, parsers, views
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from ccass.core.records import Layout, Record, as_text
from ccass.core.refusals import Code, Refusal
from ccass.files.limits import read_bounded
from ccass.terminal.http import status_of


class ExactJSONParser(parsers.JSONParser):
    """Keeps each number as it was written, so that money is never a float."""

    def parse(
        self,
        stream: IO[bytes],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        body = read_bounded(stream, None)
        try:
            data = json.loads(body, parse_float=str, parse_int=str, parse_constant=str)
            json.dumps(data, ensure_ascii=False).encode()  # Half a surrogate pair fails here.
        except (ValueError, RecursionError) as error:
            raise Refusal(Code.INVALID, f"The body is not JSON: {error}") from error
        return data


class OneFormat(negotiation.DefaultContentNegotiation):
    """Each route answers in the one format that it has, whatever the caller says it accepts."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


def record_from(
    data: object, layout: Layout, *, row: int | None = None, partial: bool = False
) -> Record:
    if not isinstance(data, dict):
        raise Refusal(Code.INVALID, "Send a JSON object of fields.", row=row)
    for name, value in data.items():
        if any(
            isinstance(each, dict | list) for each in (value if type(value) is list else [value])
        ):
            raise Refusal(
                Code.INVALID, "Send a plain value, not a nested one.", field=name, row=row
            )
    texts = {name: as_text(value) for name, value in data.items()}
    return layout.read(texts, row=row, partial=partial)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """Give every error, ours or the framework's, the same body."""
    if isinstance(error, Refusal):
        retry = {"Retry-After": "2"} if error.code is Code.RUN_IN_PROGRESS else None
        return Response(errors_of(error), status_of(error), headers=retry)
    response = views.exception_handler(error, context)
    if response is not None:
        code = error.default_code if isinstance(error, exceptions.APIException) else Code.NOT_FOUND
        response.data = {"errors": [_fault(code, response.data["detail"], None, None)]}
    return response


def errors_of(refusal: Refusal) -> dict[str, object]:
    return {"errors": [_fault(f.code, f.message, f.field, f.row) for f in refusal.faults]}


def _fault(code: str, message: str, field: str | None, row: int | None) -> dict[str, object]:
    return {"code": code, "message": message, "field": field, "row": row}
