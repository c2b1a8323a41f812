"""JSON as the project's files use it: strict on the way in, one record a line on the way out."""

import json
from typing import Any

from ..errors import InputError, quoted
from ..input_limits import MAX_NESTING


def parse(text: str, expected_format: str) -> dict[str, Any]:
    """The top-level object, without its `format` field, which must be the expected one if present."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut off" if cut_off else error.msg.removesuffix(" at")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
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
