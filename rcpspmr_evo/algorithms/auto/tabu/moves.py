"""Tabu search on one critical path, with moves judged by heads and tails.

On its own machine an operation moves within its critical block (the neighbourhood N7, or anywhere in the block if there
are set-ups). On another it tries the places that Mastrolilli and Gambardella show to be safe.
"""

from typing import Any, NamedTuple

import numpy as np

from ....jit import Array, below, copy_into, few_rounds, inline, kernel, later, random_bits
from .graph import Graph, insert, load, may_precede, setup_between

TABU_SLOTS = 1 << 14
_STATUS_FIELDS = "iteration improved_at best work score node option before"
STATUS = np.dtype([(name, np.int64) for name in _STATUS_FIELDS.split()], align=True)
_NO_MOVE = 2**62
_STEP_WORK = 4_000_000  # operations looked at
_LONGEST_STRETCH = 200  # of a critical path, to look for moves on
_PAIR_TENURE, _OPTION_TENURE = 6, 15  # the least; a longer critical path adds to them


class Memory(NamedTuple):
    status: Array  # of one `STATUS`, which also holds the best move so far
    pair_tabu: Array  # by a hash of two operations: until when the first may not return to before the second
    option_tabu: Array
    best_option: Array
    best_order: Array
    path: Array
    stream: Array


@kernel
def run_tabu(graph: Graph, memory: Memory, iterations: int, patience: int, afresh: bool) -> int:
    """Returns the iterations done: fewer, after a step's work or if `patience` of them brought nothing better.

    `afresh`, it starts from the options and the order in the memory.
    """
    status = memory.status[0]
    if afresh:
        load(graph, memory.best_option, memory.best_order)
        status.iteration += 1000  # which lifts every tabu
        status.best, status.improved_at = _NO_MOVE, status.iteration
    status.work = 0
    for done in range(iterations):
        last = _last_to_finish(graph, memory)
        if graph.operations[last].finish < status.best:
            status.best, status.improved_at = graph.operations[last].finish, status.iteration
            copy_into(memory.best_order, graph.order)
            for node in range(len(graph.order)):
                memory.best_option[node] = graph.operations[node].option
        if status.iteration - status.improved_at >= patience or status.work > _STEP_WORK:
            return done
        status.iteration += 1
        status.score, status.work = _NO_MOVE, status.work + len(graph.operations)
        whole = _critical_path(graph, memory, last)
        length = min(whole, _LONGEST_STRETCH)
        skipped = min(max(below(memory.stream, whole) - length // 2, 0), whole - length)
        _try_moves(graph, memory, memory.path[skipped : skipped + length], graph.operations[last].finish)
        if status.score < _NO_MOVE:
            _forbid_return(graph, memory, length)
            insert(graph, np.uint32(status.node), np.uint32(status.option), np.uint32(status.before))
    return iterations


@inline
def _last_to_finish(graph: Graph, memory: Memory) -> Any:
    """Of those that tie, a random one: the finish, some noise and the node are packed into one number."""
    operations, noise, latest = graph.operations, random_bits(memory.stream) | 1, 0
    for sentinel in range(len(graph.order), len(operations)):
        few_rounds()
        node = np.int64(operations[sentinel].before)
        holds_any = np.int64(node != sentinel)
        latest = later(
            latest, holds_any * ((operations[node].finish << 32) | (noise * (node + 1) >> 24 & 255) << 24 | node)
        )
    return np.uint32(latest & 0xFFFFFF)


@inline
def _critical_path(graph: Graph, memory: Memory, node: int) -> int:
    """A random one, from its end back. Returns its length."""
    operations, arcs, length = graph.operations, graph.predecessors, 0
    while node < len(graph.order):
        memory.path[np.uint32(length)] = node
        length += 1
        own = operations[node]
        by_machine = operations[own.before].finish + own.setup
        if by_machine + (random_bits(memory.stream) & 1) > own.ready:
            node = own.before
            continue
        tight, ties = own.predecessor, 0
        for arc in range(arcs.first[node], arcs.first[node + 1] if not graph.chains else 0):
            if operations[arcs.node[arc]].finish + arcs.lag[arc] == own.ready:
                ties += 1
                tight = arcs.node[arc] if below(memory.stream, ties) == 0 else tight
        node = tight
    return length


@inline
def _try_moves(graph: Graph, memory: Memory, path: Array, makespan: int) -> None:
    operations, anywhere = graph.operations, len(graph.setup_times) > 1
    end = 0
    while end < len(path):
        begin = end
        while begin + 1 < len(path) and operations[path[begin]].before == path[begin + 1]:
            begin += 1
        first, last = path[begin], path[end]
        memory.status[0].work += (begin - end) ** 2
        # Nothing is won by another operation at the very start of the schedule, or at its very end.
        new_first, new_last = operations[first].finish > operations[first].duration, operations[last].finish < makespan
        for node in path[end : begin + 1]:
            if node != last and (anywhere or new_last or node == first):
                _try_later(graph, memory, node, last, anywhere or (node == first and new_first), new_last)
            if node != first and (anywhere or new_first or node == last):
                _try_earlier(graph, memory, node, first, anywhere or (node == last and new_last), new_first)
            if graph.option_first[node + 1] > graph.option_first[node] + 1:
                _try_other_machines(graph, memory, node, makespan)
        end = begin + 1


@inline
def _try_later(graph: Graph, memory: Memory, node: int, last: int, inside: bool, outside: bool) -> None:
    """Behind each of those that follow it in its block if `inside`, and behind the `last` if `outside`."""
    operations, arcs, own = graph.operations, graph.successors, graph.operations[node]
    previous, passed, tabu = operations[own.before], node, False
    finish, longest = np.int64(previous.finish), 0
    while passed != last:
        passed = operations[passed].after
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            few_rounds()
            if may_precede(graph, arcs.node[arc], passed):
                return
        other = operations[passed]
        finish = later(other.ready, finish + setup_between(graph, previous, other)) + other.duration
        longest, previous = later(longest, finish + other.rest), other
        tabu |= memory.pair_tabu[_slot(passed, node)] > memory.status[0].iteration
        if inside or (outside and passed == last):
            through = _path_through(graph, own, own, finish, other, operations[other.after])
            _consider(memory, later(longest, through), 0, tabu, node, own.option, passed)


@inline
def _try_earlier(graph: Graph, memory: Memory, node: int, first: int, inside: bool, outside: bool) -> None:
    operations, arcs, own = graph.operations, graph.predecessors, graph.operations[node]
    following, passed, tabu = operations[own.after], node, False
    tail, longest = np.int64(following.tail), 0
    while passed != first:
        passed = operations[passed].before
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            few_rounds()
            if may_precede(graph, passed, arcs.node[arc]):
                return
        other = operations[passed]
        tail = later(other.rest, tail + setup_between(graph, other, following)) + other.duration
        longest, following = later(longest, tail + other.ready), other
        tabu |= memory.pair_tabu[_slot(node, passed)] > memory.status[0].iteration
        if inside or (outside and passed == first):
            before = operations[other.before]
            start = later(own.ready, before.finish + setup_between(graph, before, own))
            through = start + own.duration + later(own.rest, setup_between(graph, own, other) + tail)
            _consider(memory, later(longest, through), 0, tabu, node, own.option, other.before)


@inline
def _try_other_machines(graph: Graph, memory: Memory, node: int, makespan: int) -> None:
    operations, own, status = graph.operations, graph.operations[node], memory.status[0]
    left, right = operations[own.before], operations[own.after]
    bypass = left.finish + setup_between(graph, left, right) + right.tail
    for option in range(graph.option_first[node], graph.option_first[node + 1]):
        taken = graph.options[option]
        longer, bound = taken.duration - own.duration, own.ready + taken.duration + own.rest
        is_elsewhere = taken.machine != graph.options[own.option].machine
        if not is_elsewhere or bound >= makespan or _score(later(bound, bypass), longer) > status.score:
            continue
        before, after = taken.machine, operations[taken.machine].after
        while after != taken.machine and operations[after].finish <= own.ready:
            before, after = after, operations[after].after
            status.work += 1
        shortest, place = _NO_MOVE, before
        while True:
            through = _path_through(graph, own, taken, operations[before].finish, operations[before], operations[after])
            if through < shortest:
                shortest, place = through, before
            status.work += 1
            if operations[after].tail <= own.rest:
                break
            before, after = after, operations[after].after
        tabu = memory.option_tabu[option] > status.iteration
        _consider(memory, later(shortest, bypass), longer, tabu, node, option, place)


@inline
def _path_through(graph: Graph, own: Any, option: Any, free: int, before: Any, after: Any) -> int:
    """The longest, if the operation stands between these two and the first is done at `free`."""
    start = later(own.ready, free + setup_between(graph, before, option))
    return start + option.duration + later(own.rest, setup_between(graph, option, after) + after.tail)


@inline
def _score(estimate: int, longer: int) -> int:
    """A longer option also fills the machines, so half of the difference counts. The last byte is left for noise."""
    return (2 * estimate + longer) << 8


@inline
def _consider(memory: Memory, estimate: int, longer: int, tabu: bool, node: int, option: int, before: int) -> None:
    """Chance breaks ties, and picks among the tabu moves when there are no others."""
    status, noise = memory.status[0], random_bits(memory.stream) & 255
    score = noise + (_NO_MOVE // 2 if tabu and estimate >= status.best else _score(estimate, longer))
    if score < status.score:
        status.score, status.node, status.option, status.before = score, node, option, before


@inline
def _forbid_return(graph: Graph, memory: Memory, length: int) -> None:
    operations, status = graph.operations, memory.status[0]
    node, own = status.node, operations[status.node]
    if status.option != own.option:
        memory.option_tabu[own.option] = status.iteration + _OPTION_TENURE + below(memory.stream, length)
        return
    until, passed = status.iteration + _PAIR_TENURE + below(memory.stream, 2 + length // 2), np.uint32(node)
    if status.before < len(graph.order) and operations[status.before].position > own.position:
        while passed != status.before:
            passed = operations[passed].after
            memory.pair_tabu[_slot(node, passed)] = until
    else:
        while operations[passed].before != status.before:
            passed = operations[passed].before
            memory.pair_tabu[_slot(passed, node)] = until


@inline
def _slot(first: int, second: int) -> Any:
    return np.uint32((np.int64(first) * 2531 + np.int64(second)) & (TABU_SLOTS - 1))
