"""How far a schedule is from keeping its deadlines and stocks, in typical durations and amounts."""

from ..jit import Array, few_rounds, fill, inline
from ..problem.arrays import Dates, Stocks


@inline
def lateness(dates: Dates, finish: Array) -> float:
    """`finish` must be 0 or less for the nodes that do not take place."""
    late = 0.0
    for node in dates.dated:
        late += max(0, finish[node] - dates.deadline[node])
    return late * dates.weight


@inline
def draw_stocks(stocks: Stocks, used: Array, mode: int, times: int) -> None:
    for entry in range(stocks.first[mode], stocks.first[mode + 1]):
        few_rounds()
        used[stocks.material[entry]] += times * stocks.amount[entry]


@inline
def stock_excess(stocks: Stocks, used: Array) -> float:
    excess = 0.0
    for material in range(len(used)):
        few_rounds()
        excess += max(0, used[material] - stocks.limit[material]) * stocks.weight[material]
    return excess


@inline
def overuse(stocks: Stocks, used: Array, modes: Array) -> float:
    """The excess of all these modes together. `used` is scratch."""
    if len(used) == 0:
        return 0.0
    fill(used, 0)
    for position in range(len(modes)):
        draw_stocks(stocks, used, modes[position], 1)
    return stock_excess(stocks, used)
