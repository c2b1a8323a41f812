"""Importing pyswarms without its side effects.

On import, and whenever a topology or handler is made, pyswarms opens `report.log` in the working folder
and replaces the root logger's handlers. It fails in a read-only folder.
"""

import os
from pathlib import Path


def _import_quietly() -> None:
    previous = os.environ.get("LOG_CFG")
    os.environ["LOG_CFG"] = str(Path(__file__).with_name("quiet.yaml"))
    try:
        from pyswarms.utils.reporter import Reporter
    finally:
        if previous is None:
            del os.environ["LOG_CFG"]
        else:
            os.environ["LOG_CFG"] = previous
    Reporter._setup_logger = lambda self, path=None: None


_import_quietly()

from pyswarms.backend import Swarm, compute_pbest  # noqa: E402
from pyswarms.backend.topology import Topology  # noqa: E402

__all__ = ["Swarm", "Topology", "compute_pbest"]
