"""The project that a command works on: its file, and the options that change it."""

import dataclasses
import datetime
import re
import shlex
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..errors import InputError, naming, quoted

if TYPE_CHECKING:
    from ..model.instance import Instance, Moment
    from ..model.result import Result, Solution

_NOTED = "command line"


class Loaded(NamedTuple):
    instance: "Instance"
    kept: "Solution | None"


@dataclasses.dataclass(frozen=True)
class Source:
    file: Path
    overhead: float | None
    project: str | None
    routes: list[str] | None
    keep: Path | None
    now: str | None

    def load(self) -> Loaded:
        from ..formats import read_result, read_telling
        from ..formats.contents import contents
        from ..replanning.facts import on_calendar_of, under_way

        now, told = self._now(), list[str]()

        def tell(line: str) -> None:
            told.append(line)
            print(line, file=sys.stderr)

        instance = read_telling(self.file, self.overhead, self.project, tell)
        if not told:
            tell(f"Read {contents(instance)}.")
        if isinstance(now, datetime.date) and instance.calendar and now < instance.calendar.start:
            warnings.warn(f"--now {now} is before the project's start, {instance.calendar.start}", stacklevel=2)
        kept = on_calendar_of(instance, read_result(self.keep)) if self.keep else None
        with naming(self.file):
            return Loaded(under_way(instance, kept, now, self._routes(instance)), kept)

    def command(self, name: str, *files: Path) -> str:
        """Another command on the same project, to be copied."""
        overhead = [] if self.overhead is None else ["--overhead", f"{self.overhead:.15g}"]
        return shlex.join(["rcpspmr", name, str(self.file), *map(str, files), *overhead, *self._options()])

    def noted_in(self, result: "Result") -> "Result":
        """So that `check` can say which options it lacks."""
        options = shlex.join(self._options())
        return dataclasses.replace(result, settings={**result.settings, _NOTED: options}) if options else result

    def advice_on(self, result: "Result", instance: "Instance") -> str | None:
        """For a result that fails its check."""
        lacking = []
        if result.overhead is not None and result.overhead != instance.overhead:
            lacking.append(f"--overhead {result.overhead}")
        if (options := result.settings.get(_NOTED)) and options != shlex.join(self._options()):
            lacking.append(str(options))
        if not lacking:
            return None
        those = "that option" if " ".join(lacking).count("--") == 1 else "those options"
        return f"It was solved with {' '.join(lacking)}; give {those} here too."

    def _options(self) -> list[str]:
        pairs = [("--project", self.project), *(("--route", route) for route in self.routes or ())]
        pairs += ("--keep", str(self.keep or "")), ("--now", self.now and str(self._now()))
        return [word for flag, value in pairs if value for word in (flag, value)]

    def _now(self) -> "Moment | None":
        from ..formats.table.dates import Dates
        from ..model import fields

        if self.now is None:
            return None
        if self.now.strip().lower() == "today":
            return datetime.date.today()
        with naming("--now"):
            if re.fullmatch(r"20\d\d[01]\d[0-3]\d", self.now):
                return Dates(()).day(self.now)
            try:
                time = float(self.now)
            except ValueError:
                return Dates(()).day(self.now)
        return fields.number(time, "--now")

    def _routes(self, instance: "Instance") -> dict[str, str]:
        """Ids may hold an equals sign, and case, spacing and encoding do not matter where that leaves no doubt."""
        from ..formats.table.names import folded

        known = {f"{a.id}={route.id}": (a.id, route.id) for a in instance.walk() for route in a.routes}
        routes: dict[str, str] = {}
        for pair in self.routes or ():
            name, equals, route = (part.strip() for part in pair.partition("="))
            if not equals:
                raise InputError(f"--route: expected ACTIVITY=ROUTE, not {quoted(pair)}")
            alike = [choice for typed, choice in known.items() if folded(typed) == folded(pair)]
            name, route = known.get(pair) or (alike[0] if len(alike) == 1 else (name, route))
            if routes.setdefault(name, route) != route:
                raise InputError(f"--route: {quoted(name)} is given two routes")
        return routes
