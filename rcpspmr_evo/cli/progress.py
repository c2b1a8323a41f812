"""Progress on standard error: live bars on a terminal, and nothing but occasional lines elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from numba.core import event

from ..jit.ahead import COMPILING_EVENT
from ..search.record import Progress

if TYPE_CHECKING:
    from ..study.runner import StudyProgress


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, event: Any) -> None:
        if not self.said:
            self.said = True
            print("Compiling for this machine. This takes some seconds, and is done once.", file=sys.stderr)

    def on_end(self, event: Any) -> None:
        pass


@contextmanager
def compile_notice() -> Iterator[None]:
    notice = _CompileNotice()
    with event.install_listener("numba:compile", notice), event.install_listener(COMPILING_EVENT, notice):
        yield


@contextmanager
def _bar(title: str) -> Iterator[Callable[[float, str], None]]:
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(24),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.fields[note]}", markup=False),
    )
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, refresh_per_second=5, redirect_stdout=False
    ) as bar:
        task = bar.add_task(title, total=1.0, note="")
        yield lambda fraction, note: bar.update(task, completed=fraction, note=note)


@contextmanager
def search_progress(algorithm: str) -> Iterator[list[Callable[[Progress], None]]]:
    if not sys.stderr.isatty():
        yield []
        return
    with _bar(algorithm) as update:

        def show(news: Progress) -> None:
            best = "nothing feasible yet" if news.best_cost is None else f"best {news.best_cost:,.10g}"
            update(news.fraction, f"{news.seconds:.1f} s  {best}  bound {news.lower_bound:,.10g}")

        yield [show]


@contextmanager
def study_progress() -> Iterator[Callable[["StudyProgress"], None]]:
    next_line = 0.0

    def print_now_and_then(fraction: float, note: str) -> None:
        nonlocal next_line
        if time.monotonic() >= next_line or fraction == 1:
            next_line = time.monotonic() + 10
            print(note, file=sys.stderr)

    with _bar("study") if sys.stderr.isatty() else nullcontext(print_now_and_then) as update:

        def show(news: "StudyProgress") -> None:
            if news.failure:
                print(news.failure, file=sys.stderr)
            left = "" if news.seconds_left is None else f", about {timedelta(seconds=round(news.seconds_left))} left"
            update(news.done / news.total, f"{news.done} of {news.total} runs{left}")

        yield show
