"""The money that hangs on an activity's finish: lateness, earliness and payments."""

import math

from .discount import Discount
from .schedule import Schedule


def costs(schedule: Schedule, discount: Discount) -> dict[str, float]:
    lateness, earliness, payments = [], [], []
    for work in schedule.work.values():
        activity, finish = work.activity, work.row.finish
        if activity.due is not None:
            delay = finish - schedule.instance.evening(activity.due)
            lateness.append(discount.value(finish) * activity.late * max(delay, 0))
            earliness.append(discount.value(finish) * activity.early * max(-delay, 0))
        if activity.payment:
            payments.append(-discount.value(finish) * activity.payment)
    return {"lateness": math.fsum(lateness), "earliness": math.fsum(earliness), "payments": math.fsum(payments)}
