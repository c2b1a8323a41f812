"""The command line: arguments in, tables and progress out. Heavy modules load only inside a command."""

import atexit
import gc
import os
import sys

from .app import app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Nothing here multiplies large matrices, and idle BLAS threads would only compete with the search.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Loading numba makes many objects and little garbage. Sweeping them would take a quarter of a short command.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    app(prog_name="rcpspmr")
