"""Small steps for local search. Unlike the paper's mutations, they know the costs, and reach every chromosome."""

from functools import cached_property
from typing import Any

import numpy as np

from ..chromosome.encoding import Encoding
from ..chromosome.individual import ROUTE, Individual
from .mutation import mut_swap
from .parts import Rng, below, on_lists, two_points


class Neighbourhood:
    """`toolbox.neighbour`: give one activity another mode, move one in the order, or change one route.

    Under the wider rules, a step may also change one of the plan's further decisions.

    Modes that are cheap on their own, counting their share of the overhead, are drawn more often.
    """

    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._decisions = encoding.decisions.values.shape[1]

    def neighbour(self, individual: Individual, *, rng: Rng) -> tuple[Individual]:
        if not isinstance(individual, Individual):
            return on_lists(self.neighbour, [individual], self._encoding.layout, rng=rng)
        if self._decisions and rng.random() < 0.3:
            self._change_a_decision(individual, rng)
            if rng.random() < 0.7:
                return (individual,)
        draw, flexible = rng.random(), len(individual.layout.spans)
        if draw < 0.6 and self._change_a_mode(individual, rng):
            return (individual,)
        if draw > 0.95 and flexible:
            self._change_a_route(individual, below(flexible, rng), rng)
        elif draw > 0.9 and flexible:
            mut_swap(individual, network=1 + below(flexible, rng), rng=rng)
        elif len(order := individual.main) > 1:
            low, high = two_points(len(order), rng)
            stretch = order[low : high + 1] if rng.random() < 0.5 else order[low : high + 1][::-1]
            stretch[0], stretch[1:] = stretch[-1], stretch[:-1].copy()
        return (individual,)

    def _change_a_decision(self, individual: Individual, rng: Rng) -> None:
        decisions, number = self._encoding.decisions, below(self._decisions, rng)
        gene, (values, amounts) = self._encoding.nodes.main_count + number, decisions.values[:, number].tolist()
        if number < decisions.timed:  # the timings other than the earliest start come last
            special = np.count_nonzero(decisions.timings)
            individual.resource[gene] = 0 if rng.random() < 0.3 else values - 1 - below(int(special), rng)
            individual.level[gene] = int(amounts * rng.random() ** 2)
        else:
            step = below(values, rng) if rng.random() < 0.3 else 1 if rng.random() < 0.5 else -1
            individual.resource[gene] = (int(individual.resource[gene]) + step) % values

    def _change_a_mode(self, individual: Individual, rng: Rng) -> bool:
        genes = individual.genes
        for _ in range(5 if self._ways else 0):
            resource_gene, level_gene, route, ways = self._ways[below(len(self._ways), rng)]
            way = ways[int(len(ways) * rng.random() ** 3)]
            if (
                way != (genes[resource_gene], genes[level_gene])
                and len(ways) > 1
                and self._is_chosen(individual, route)
            ):
                genes[resource_gene], genes[level_gene] = way
                return True
        return False

    def _change_a_route(self, individual: Individual, flexible: int, rng: Rng) -> None:
        """Genes that have not been in use are rarely good, so the new route may start in its cheap modes."""
        layout, genes = individual.layout, individual.genes
        span, gene = layout.spans[flexible], layout.offsets[ROUTE] + flexible
        genes[gene] = route = (int(genes[gene]) + 1 + below(len(span) - 2, rng)) % (len(span) - 1)
        main = self._encoding.nodes.main_count
        if rng.random() < 0.7:
            for resource_gene, level_gene, _, ways in self._ways[main + span[route] : main + span[route + 1]]:
                genes[resource_gene], genes[level_gene] = ways[int(len(ways) * rng.random() ** 20)]

    def _is_chosen(self, individual: Individual, route: int) -> bool:
        while route:
            gene, number, count, route = self._choices[route]
            if (int(individual.genes[gene]) & 0xFFFFFFFF) % count != number:
                return False
        return True

    @cached_property
    def _choices(self) -> list[tuple[int, int, int, int]]:
        """By route: its gene, its value and the number of values, and the route that holds it."""
        nodes, first_gene = self._encoding.nodes, self._encoding.layout.offsets[ROUTE]
        return [(0, 0, 1, 0)] + [
            (first_gene + flexible, number, len(activity.routes), nodes.route_of[nodes.index[activity.id]])
            for flexible, activity in enumerate(nodes.flexible)
            for number in range(len(activity.routes))
        ]

    @cached_property
    def _ways(self) -> list[Any]:
        """By fixed activity: its two genes, its route, and the genes' values for each mode, cheapest first."""
        encoding, genome, modes = self._encoding, self._encoding.genome, self._encoding.problem.modes
        share = encoding.problem.overhead / max(1, int(encoding.demands.capacity.sum()))
        ranked = np.lexsort((modes.cost + share * modes.duration, encoding.node_of_mode))
        option = np.searchsorted(genome.level_first, ranked, "right") - 1
        resources = option - genome.nodes["option_first"][encoding.node_of_mode]
        values = list(zip(resources.tolist(), (ranked - genome.level_first[option]).tolist(), strict=True))
        first, genes = modes.first.tolist(), genome.nodes[["resource_gene", "level_gene"]].tolist()
        return [
            (*genes[node], encoding.nodes.route_of[node], values[first[node] : first[node + 1]])
            for node in range(len(encoding.nodes.fixed))
        ]
