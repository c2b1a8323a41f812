"""Starting Java, and values between its types and ours."""

import datetime
import importlib
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...model import fields

NO_EXTRA = "project files need Java 17 and an extra: pip install 'rcpspmr-evo[project-files]'"
# The quick compiler and the simple collector suit a run of a second or two.
_OPTIONS = ("-Xrs", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Djava.awt.headless=true")


def start(scratch: Path) -> None:
    try:
        import jpype

        importlib.import_module("mpxj")  # puts its jars on the class path
    except ImportError:
        raise InputError(NO_EXTRA) from None
    try:
        jpype.startJVM(*_OPTIONS, f"-Djava.io.tmpdir={scratch}", convertStrings=True)
        mpxj("common.CharsetHelper").UTF8.name()  # a cut-down Java lacks the code pages
    except Exception:
        raise InputError("project files need Java 17 or later: install it, or let JAVA_HOME point to it") from None


@cache
def java_class(name: str) -> Any:
    import jpype

    return jpype.JClass(name)


def java(name: str) -> Any:
    return java_class(f"java.{name}")


def mpxj(name: str) -> Any:
    return java_class(f"org.mpxj.{name}")


def number(value: Any) -> float:
    """0 for none."""
    return 0.0 if value is None else float(value.doubleValue())


def one_line(text: str | None) -> str:
    """A name as it would be typed."""
    return unicodedata.normalize("NFC", " ".join((fields.prose(text or "", "name") or "").split()))


def word(constant: Any) -> str:
    return "" if constant is None else constant.name()


def moment(value: Any) -> datetime.datetime | None:
    return None if value is None else datetime.datetime.fromisoformat(value.toString()[:19])


def to_java(value: datetime.date) -> Any:
    kind = "time.LocalDateTime" if isinstance(value, datetime.datetime) else "time.LocalDate"
    return java(kind).parse(value.isoformat())


def minutes(duration: Any, defaults: Any) -> float:
    """Of work or, for an elapsed duration, of the clock. `defaults` says how long a day and a week are."""
    if duration is None:
        return 0.0
    return float(duration.convertUnits(mpxj("TimeUnit").MINUTES, defaults).getDuration())


def duration_of(amount: float, unit: str) -> Any:
    return mpxj("Duration").getInstance(float(amount), mpxj("TimeUnit").valueOf(unit))
