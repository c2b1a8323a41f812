"""Which scheduling rules a project uses, by its fields' declarations."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from .declaration import declarations
from .instance import Instance


def declared_rules(instance: Instance) -> set[str]:
    return _rules_of(Instance, [instance])


def _rules_of(owner: type, items: Sequence[Any]) -> set[str]:
    found = set()
    for field in declarations(owner) if items else ():
        values = map(attrgetter(field.name), items)
        if field.rule:
            found |= {field.rule} if any(value != field.default for value in values) else set()
        elif field.kind == "objects":
            found |= _rules_of(field.holds, [item for listed in values for item in listed])
    return found
