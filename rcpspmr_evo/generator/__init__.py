"""Seeded instances in the shapes of the paper's test problems."""

import random
import re
from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import InputError, quoted, unknown
from ..input_limits import MAX_ACTIVITIES
from ..model import fields
from ..model.instance import Activity, Instance, Material, Mode, Resource, Route
from .rules import named_rules, with_rules

Range = tuple[int, int]

# Table 2. The last figure is illegible for 026, 027 and 030, where we take 3, and for 035, where we take 5.
_TABLE_2 = """
    8.1.2.2.1 8.1.2.1.1 6.1.2.2.2 9.1.3.2.1 8.1.2.2.1 8.1.3.1.1 8.1.3.1.1 9.1.3.1.1 8.1.3.2.2 8.1.3.1.2
    9.1.2.2.2 8.1.3.2.2 8.1.3.2.1 9.1.3.2.2 9.1.2.2.2 7.1.3.1.1 8.1.3.2.1 8.1.3.2.2 9.1.2.1.2 7.1.2.1.1
    12.1.3.3.3 17.2.9.2.3 10.1.2.3.3 18.2.4.2.3 13.1.3.3.3 13.1.3.3.3 13.1.3.3.3
    16.2.6.2.2 12.1.2.2.2 12.1.3.3.3
    32.3.12.4.4 17.1.3.3.4 29.2.4.3.5 46.4.36.3.4 40.4.36.4.5 29.2.6.3.3 46.4.36.3.4
    47.4.36.3.3 36.3.8.4.5 37.3.12.3.4
    60.4.24.5.6 58.4.54.4.5 55.4.36.5.5 49.3.18.4.6 68.5.162.4.5 95.8.576.5.4
    59.4.24.5.6 76.6.216.4.4 60.4.24.5.6 76.6.216.4.4
"""
PAPER_LABELS = {f"{number:03}": label for number, label in enumerate(_TABLE_2.split(), 1)}

_FAMILIES = {
    "paper": {"durations": (8, 15), "rates": (6, 10)},
    "tight": {"durations": (10, 80), "rates": (4, 7)},
}
_PRICES = {"N1": 10, "N2": 8}
_ROUTE_LENGTH = 8
_MOST_MODES = 3_000_000


def generate(
    label: str,
    seed: int = 0,
    *,
    family: str = "paper",
    durations: Range | None = None,
    rates: Range | None = None,
    amounts: Range = (0, 5),
    overhead: float | None = None,
    density: float = 1.35,
    rules: str | Iterable[str] = (),
) -> Instance:
    """An instance for a label T.F.R.R.L, or for a problem of the paper's Table 2, "001" to "050".

    The label gives the fewest activities of any choice of routes, the flexible activities, the product of
    their route counts (which may be written as 2^6x3^2), the resources and the levels. `density` is the mean
    number of predecessors. In the family "tight", an activity suits one to three resources, a faster level
    is dearer, and time is expensive; the label "tight-N" stands for such a project of N activities.

    `rules` adds rules beyond the paper's, and the project stays feasible: the groups "links", "time", "money",
    "underway" and "all", or single ones such as "setups".
    """
    added = named_rules(rules)
    name = str(label).strip()
    if size := re.fullmatch(r"tight-([0-9]{1,9})", name):
        label, family = _tight_label(int(size[1])), "tight"
    else:
        label = PAPER_LABELS.get(name.zfill(3), name)
        name = f"shape-{name.zfill(3)}" if name.zfill(3) in PAPER_LABELS else name[:60]
    if family not in _FAMILIES:
        raise InputError(unknown("family", family, _FAMILIES))
    total, route_counts, resources, levels = _parse(label, family)
    maker = _Maker(
        random.Random(f"{name}/{seed}"),
        [f"R{number + 1}" for number in range(resources)],
        levels,
        family == "tight",
        _checked_range(durations or _FAMILIES[family]["durations"], "durations"),
        _checked_range(rates or _FAMILIES[family]["rates"], "rates"),
        _checked_range(amounts, "amounts"),
        fields.number(density, "density"),
    )
    plain = Instance(
        name=name,
        overhead=overhead if overhead is not None else 12 * resources if maker.tight else 10,
        resources=[Resource(resource) for resource in maker.resources],
        materials=[Material(material, price) for material, price in _PRICES.items()],
        activities=maker.main_network(total, route_counts),
    )
    return with_rules(plain, added, maker.rng) if added else plain


def _tight_label(size: int) -> str:
    flexible = min(size, MAX_ACTIVITIES) // 16
    return f"{size}.{flexible}.2^{flexible - flexible // 2}x3^{flexible // 2}.{max(2, round(2 * size ** (1 / 3)))}.3"


def _parse(label: str, family: str) -> tuple[int, list[int], int, int]:
    power = r"[0-9]{1,15}(?:\^[0-9]{1,6})?"
    match = re.fullmatch(
        rf"([0-9]{{1,9}})\.([0-9]{{1,9}})\.({power}(?:x{power})*)\.([0-9]{{1,5}})\.([0-9]{{1,3}})", label
    )
    if match is None:
        raise InputError(
            f"label {quoted(label)}: expected T.F.R.R.L (activities, flexible ones, combinations of routes, "
            "resources, levels) such as 8.1.3.2.2, a problem from 001 to 050, or tight-N"
        )
    total, flexible, resources, levels = (int(match[group]) for group in (1, 2, 4, 5))
    factors = []
    for term in match[3].split("x"):
        base, _, exponent = term.partition("^")
        factors += _prime_factors(int(base)) * int(exponent or 1)
    while len(factors) > max(flexible, 1):
        factors.sort(reverse=True)
        pairs = min(len(factors) - max(flexible, 1), len(factors) // 2)
        factors = factors[: -2 * pairs] + [factors[-2 * pairs + k] * factors[-1 - k] for k in range(pairs)]
        if max(factors) > MAX_ACTIVITIES:
            break
    most = total + (sum(factors) - len(factors)) * _ROUTE_LENGTH + sum(factors)
    for impossible, why in (
        (
            min(total, resources, levels) < 1 or 0 in factors,
            "it needs at least one activity, route, resource and level",
        ),
        (most > MAX_ACTIVITIES, f"it could have more than the limit of {MAX_ACTIVITIES:,} activities"),
        (
            most * levels * (2 if family == "tight" else resources) > _MOST_MODES,
            f"it could have more than {_MOST_MODES:,} modes",
        ),
        (flexible > total, f"{flexible} flexible activities need at least as many activities, not {total}"),
        (not flexible and factors, "without a flexible activity there is only 1 combination of routes"),
        (len(factors) < flexible, f"{match[3]} is not a product of {flexible} route counts of 2 or more"),
    ):
        if impossible:
            raise InputError(f"label {quoted(label)} is impossible: {why}")
    return total, factors, resources, levels


def _prime_factors(number: int) -> list[int]:
    factors, divisor = [], 2
    while divisor * divisor <= number and divisor <= MAX_ACTIVITIES:
        if number % divisor:
            divisor += 1
        else:
            factors.append(divisor)
            number //= divisor
    return factors + [number] * (number != 1)


def _checked_range(bounds: Range, name: str) -> Range:
    low, high = (fields.whole_number(bound, name) for bound in bounds)
    if low > high:
        raise InputError(f"{name}: the range {low} to {high} is empty")
    return low, high


@dataclass
class _Maker:
    rng: random.Random
    resources: list[str]
    levels: int
    tight: bool
    durations: Range
    rates: Range
    amounts: Range
    density: float

    def main_network(self, total: int, route_counts: list[int]) -> list[Activity]:
        flexible = len(route_counts)
        length = max(1, min(_ROUTE_LENGTH, round(0.65 * total) // max(flexible, 1)))
        counts = dict(
            zip(
                (f"F{number + 1}" for number in range(flexible)),
                self.rng.sample(route_counts, flexible),
                strict=True,
            )
        )
        names = [f"A{number + 1}" for number in range(total - length * flexible)]
        for name in counts:
            names.insert(self.rng.randint(0, len(names)), name)
        activities = []
        for name, after in self._links(names, 6 * len(self.resources)):
            if name in counts:
                # The shortest route makes T exact; the others may have one activity more.
                lengths = [length] + [length + (self.rng.random() < 0.4) for _ in range(counts[name] - 1)]
                self.rng.shuffle(lengths)
                routes = [self._route(name, number, size) for number, size in enumerate(lengths, 1)]
                activities.append(Activity(name, routes=routes, after=after))
            else:
                activities.append(self._fixed(name, after))
        return activities

    def _route(self, flexible: str, number: int, size: int) -> Route:
        names = [f"{flexible}.{number}.{position + 1}" for position in range(size)]
        return Route(str(number), [self._fixed(name, after) for name, after in self._links(names, 4)])

    def _links(self, names: list[str], reach: int) -> list[tuple[str, list[str]]]:
        """Each activity follows a few of the `reach` before it."""
        reach = max(reach, int(2 * self.density))
        trials = max(3, int(self.density * 2))
        links = []
        for position, name in enumerate(names):
            earlier = names[max(0, position - reach) : position]
            count = sum(self.rng.random() * trials < self.density for _ in range(min(trials, 2 * len(names))))
            links.append((name, sorted(self.rng.sample(earlier, min(count, len(earlier))))))
        return links

    def _fixed(self, name: str, after: list[str]) -> Activity:
        draw, modes = self.rng.randint, []
        if self.tight:
            base = draw(*self.durations)
            for resource in sorted(self.rng.sample(self.resources, draw(1, min(3, len(self.resources))))):
                slowest, rate = base * self.rng.uniform(0.8, 1.25), draw(*self.rates)
                for level in range(self.levels):
                    speed = 1 + level / 4
                    modes.append(
                        Mode(
                            resource,
                            level=str(level + 1),
                            duration=round(slowest / speed),
                            rate=round(rate * speed**2),
                        )
                    )
        else:
            for resource in self.resources:
                for level in range(self.levels):
                    modes.append(
                        Mode(
                            resource,
                            level=str(level + 1),
                            duration=draw(*self.durations),
                            rate=draw(*self.rates),
                        )
                    )
        return Activity(name, modes, after=after, materials={material: draw(*self.amounts) for material in _PRICES})
