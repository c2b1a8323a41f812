"""A minimisation that grows by rows, whose bound holds whatever the solver's tolerances."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from ortools.linear_solver.linear_solver_pb2 import MPSolutionResponse
from ortools.linear_solver.pywraplp import Solver

from ..jit import Array

_ROUNDING = 1e-13  # of the largest sum that the bound's terms could have


class Solution(NamedTuple):
    bound: float
    values: Array
    reduced_costs: Array
    slack: Array  # by row


class LinearProgramme:
    def __init__(self) -> None:
        self._solver = Solver.CreateSolver("GLOP")
        # Preprocessing would lose the last basis.
        self._solver.SetSolverSpecificParametersAsString("use_preprocessing: false use_dual_simplex: true")
        self._variables: list[Solver.Variable] = []
        self._columns: list[list[float]] = []  # cost, lowest and highest value
        self._rows: list[tuple[float, bool]] = []
        self._entries = np.zeros((3, 0))  # row, column and coefficient
        self._new_entries: list[tuple[int, int, float]] = []

    @property
    def rows(self) -> int:
        return len(self._rows)

    def add_columns(self, costs: Array, highest: float) -> range:
        for cost in map(float, costs):
            self._variables.append(self._solver.NumVar(0, float(highest), ""))
            self._solver.Objective().SetCoefficient(self._variables[-1], cost)
            self._columns.append([cost, 0, highest])
        return range(len(self._columns) - len(costs), len(self._columns))

    def set_bounds(self, column: int, lowest: float, highest: float) -> None:
        self._variables[column].SetBounds(float(lowest), float(highest))
        self._columns[column][1:] = lowest, highest

    def add_row(self, terms: Mapping[int, float], least: float, *, equal: bool = False) -> None:
        row = self._solver.Constraint(float(least), float(least) if equal else self._solver.infinity())
        for column, coefficient in terms.items():
            row.SetCoefficient(self._variables[column], float(coefficient))
            self._new_entries.append((self.rows, column, coefficient))
        self._rows.append((least, equal))

    def solve(self) -> Solution:
        """The bound is the Lagrangian one at the solver's prices, or at none if it fails."""
        cost, lowest, highest = np.array(self._columns, float).T
        least, equal = np.array(self._rows, float).T
        values, prices = lowest, np.zeros(self.rows)
        if self._solver.Solve() == Solver.OPTIMAL:
            self._solver.FillSolutionResponseProto(response := MPSolutionResponse())
            values, prices = np.array(response.variable_value), np.array(response.dual_value)
        prices = np.where(equal, prices, prices.clip(0))
        self._entries = np.hstack([self._entries, np.array(self._new_entries).reshape(-1, 3).T])
        self._new_entries.clear()
        (row, column), coefficient = self._entries[:2].astype(np.int64), self._entries[2]
        priced = prices[row] * coefficient
        reduced = cost - np.bincount(column, priced, len(cost))
        bound = (prices * least).sum() + np.minimum(reduced * lowest, reduced * highest).sum()
        size = np.abs(prices * least).sum() + np.abs(priced * highest[column]).sum() + np.abs(cost * highest).sum()
        slack = np.bincount(row, coefficient * values[column], self.rows) - least
        return Solution(float(bound - _ROUNDING * size), values, reduced, slack)
