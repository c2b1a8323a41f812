"""Times and amounts at the edges of what whole ticks can hold."""

import math

import pytest

import rcpspmr_evo as mr
from rcpspmr_evo.problem.project import FlatProject

pytestmark = pytest.mark.filterwarnings("ignore:.*rounded to nine decimals")


def job(name, duration, resource=None, **fields):
    return mr.Activity(name, [mr.Mode(resource, duration=duration)], **fields)


def test_formula_durations_are_rounded_with_a_note_and_keep_their_overhead():
    jobs = [job(str(prime), 247 / prime) for prime in (61, 67, 71, 73, 79, 83, 89, 97)]
    with pytest.warns(UserWarning, match="rounded to nine decimals"):
        project = FlatProject(mr.Instance(overhead=1000, activities=jobs))
    assert project.problem.overhead * project.money == 1000 * project.tick


def test_thirds_still_add_up_to_a_break_beside_a_number_that_is_rounded():
    crew = mr.Resource("crew", availability=[mr.Availability(1, 4)])
    chain = [job("a", 1 / 3), job("b", 2 / 3, after=["a"]), job("c", 1, "crew", after=["b"])]
    jobs = [*chain, job("d", 5, after=[mr.Predecessor("c", type="SS")]), job("e", math.pi)]
    result = mr.solve(mr.Instance(overhead=1, resources=[crew], activities=jobs), evaluations=200)
    assert result.total_cost == 9


def test_a_lag_beyond_any_horizon_is_no_limit():
    jobs = [job("a", 0.12345678), job("b", 1, after=[mr.Predecessor("a", max_lag=1e12)])]
    assert mr.solve(mr.Instance(overhead=1, activities=jobs), "sa", evaluations=50).makespan == 1.12345678


@pytest.mark.parametrize("capacity", [0, 2])
def test_a_period_until_the_last_date_does_not_stretch_the_horizon(capacity):
    period = mr.Availability("2027-06-01" if not capacity else "2027-03-01", "9999-12-31", capacity)
    crew = mr.Resource("crew", days=["Mon", "Tue"], availability=[period])
    instance = mr.Instance(
        overhead=1, calendar=mr.Calendar("2027-03-01"), resources=[crew], activities=[job("a", 3, "crew")]
    )
    assert FlatProject(instance).horizon < 100
