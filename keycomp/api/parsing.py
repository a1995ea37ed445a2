"""Reading requests. The framework's views load this, so it must not import them."""

import json
from collections.abc import Mapping
from typing import IO, Any

from rest_framework import exceptions, parsers

LARGEST_BODY = 25 * 2**20
DEEPEST = 20  # no request needs half of it, and much that reads one is recursive


class Digits(str):
    """A JSON number with a fraction or an exponent."""


class DigitsParser(parsers.JSONParser):
    """Keeps a JSON number as it was written, so that 0.513910 does not lose its last zero."""

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        body = stream.read(LARGEST_BODY + 1)
        if len(body) > LARGEST_BODY:
            raise exceptions.ParseError("The request is larger than 25 MB.")
        try:
            sent = json.loads(body, parse_float=Digits, parse_constant=Digits)
            json.dumps(sent, ensure_ascii=False).encode()  # fails on half of a surrogate pair
        except (ValueError, RecursionError) as error:
            raise exceptions.ParseError(f"The request is not JSON: {error}") from None
        if _too_deep(sent):
            raise exceptions.ParseError(f"The request is nested more than {DEEPEST} levels deep.")
        return sent


def _too_deep(sent: Any) -> bool:
    level = [sent] if isinstance(sent, dict | list) else []
    for _ in range(DEEPEST):
        inside = (whole.values() if isinstance(whole, dict) else whole for whole in level)
        level = [part for parts in inside for part in parts if isinstance(part, dict | list)]
    return bool(level)
