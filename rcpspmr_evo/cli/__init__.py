"""The command line: arguments in, tables and progress out. Heavy modules load only inside a command."""

import os
import sys

from .app import app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Nothing here multiplies large matrices, and idle BLAS threads would only compete with the search.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    app(prog_name="rcpspmr")
