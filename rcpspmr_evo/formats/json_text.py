"""JSON as the project's files use it: strict on the way in, one record a line on the way out."""

import json
import re
from typing import Any

from ..errors import InputError, quoted
from ..input_limits import MAX_NESTING


def parse(text: str, expected_format: str) -> dict[str, Any]:
    """The top-level object, without its `format` field, which must be the expected one if present."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {_cause(error)}") from None
    except RecursionError:
        raise InputError(f"the file nests deeper than the limit of {MAX_NESTING} routes") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None
    if not isinstance(document, dict):
        raise InputError("line 1: expected a JSON object in { }")
    stated = document.pop("format", expected_format)
    if stated != expected_format:
        raise InputError(f"format: this version reads {quoted(expected_format)} here, not {quoted(stated)}")
    return document


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return "the file is cut off"
    if re.match(r",\s*[\]}]", before[-1:] + rest) or re.match(r",\s*[\]}]", rest):
        return "no comma may follow the last item"
    if rest.startswith(("//", "/*", "#")):
        return "it cannot hold comments"
    if rest.startswith("```"):
        return "remove the lines of ``` around it"
    if rest[0] in "'\u2018\u201c\u201d\u201e":
        return 'text stands in plain double quotes, "like this"'
    return error.msg.removesuffix(" at")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        seen = set()
        for name, _ in pairs:
            if name in seen:
                place = f"the object with id {quoted(fields['id'])}" if "id" in fields else "one object"
                raise InputError(f"field {quoted(name)} stands twice in {place}")
            seen.add(name)
    return fields


def render(value: Any, indent: str = "") -> str:
    """JSON text in which each item of a list of objects has a line of its own."""
    inner = indent + "  "
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + render(item, inner) for item in value) + "]"
    if isinstance(value, dict) and (not indent or any(isinstance(item, list) for item in value.values())):
        fields = [f"{json.dumps(k, ensure_ascii=False)}: {render(v, indent or inner)}" for k, v in value.items()]
        return "{" + ", ".join(fields) + "}" if indent else "{\n  " + ",\n  ".join(fields) + "\n}\n"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
