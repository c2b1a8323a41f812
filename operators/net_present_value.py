"""Net present value in place of the total cost: money that is spent later counts for less.

In Python:   toolbox = mr.make_toolbox(instance, objective=partial(negative_npv, instance=instance))
In a study:  objective = { function = "net_present_value.py:negative_npv", payment = 9000 }

An example of an objective. For real work use the built-in rule (docs/rules.md): give the project a `discount`,
and activities their `payment`. That runs compiled, has bounds and proofs, and delays work where paying later is
cheaper. Here each activity starts as early as the order allows.
"""

import math
from functools import partial

import rcpspmr_evo as mr


def negative_npv(result: mr.Result, *, instance: mr.Instance, payment: float = 0, interest: float = 0.002) -> float:
    """Materials are paid at an activity's start, work at its finish, overhead all along; `payment` comes last.

    `interest` is for one time unit, compounded continuously. A flexible activity's own materials count at 0.
    """
    prices = {material.id: material.price for material in instance.materials}
    rows = {row.activity: row for row in result.schedule}
    end = math.exp(-interest * result.makespan)
    value = payment * end - instance.overhead * ((1 - end) / interest if interest else result.makespan)
    for activity in instance.walk(result.routes):
        amounts, start = list(activity.materials.items()), 0.0
        if row := rows.get(activity.id):
            mode, start = activity.mode(row.resource, row.level), row.start
            amounts += mode.materials.items()
            value -= (mode.rate * mode.duration + mode.cost) * math.exp(-interest * row.finish)
        value -= sum(prices[name] * amount for name, amount in amounts) * math.exp(-interest * start)
    return -value


if __name__ == "__main__":
    instance = mr.generate("022")
    toolbox = mr.make_toolbox(instance, seed=1, objective=partial(negative_npv, instance=instance, payment=5000))
    result = mr.solve(instance, "sa", toolbox=toolbox, evaluations=3000)
    print(f"net present value {-result.objective:.1f}, total cost {result.total_cost}")
