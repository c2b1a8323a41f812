"""What a checkpoint must match. Stop criteria and workers may change from one sitting to the next."""

import hashlib
from typing import Any

from ..formats.instance_json import fingerprint
from ..toolbox import Toolbox
from .settings import as_plain_data


def identity_of(toolbox: Toolbox, algorithm: str, seed: int | None, settings: dict[str, Any]) -> dict[str, Any]:
    operators = {key: getattr(toolbox, key, None) for key in toolbox.replaced() if key != "map"}
    models = "".join(str(value.cp.proto) for value in settings.values() if hasattr(getattr(value, "cp", 0), "proto"))
    return {
        "instance": fingerprint(toolbox.instance),
        "algorithm": algorithm,
        "seed": seed,
        "settings": as_plain_data(settings),
        "operators": as_plain_data(operators),
        "weights": list(toolbox.project.layout.weights),
        "model": models and hashlib.sha256(models.encode()).hexdigest(),
    }
