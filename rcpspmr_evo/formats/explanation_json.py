"""The explanation file, `rcpsp-mr-explanation/1`."""

import msgspec

from ..model.explanation import Explanation
from . import json_text

FORMAT = "rcpsp-mr-explanation/1"


def render(explanation: Explanation) -> str:
    result = explanation.result
    document = {"format": FORMAT, "instance": result.instance, "status": result.status}
    parts = ("conflict", "minimal") if result.status == "infeasible" else ("critical_chain", "floats", "resources")
    figures = {"total_cost": result.total_cost, "makespan": result.makespan}
    lists = {part: msgspec.to_builtins(getattr(explanation, part)) for part in ("routes", *parts)}
    return json_text.render(document | figures | lists)
