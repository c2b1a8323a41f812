"""The smallest algorithm there is, and the baseline that any other must beat.

In Python:   mr.solve(instance, random_search, settings={"batch": 50})
In a study:  algorithm = "random_search.py:random_search"
"""

import rcpspmr_evo as mr


def random_search(search: mr.Search, *, batch: int = 200) -> None:
    """Draw chromosomes until the budget is spent."""
    while search.next_generation():
        search.evaluate(search.toolbox.population(n=batch))


if __name__ == "__main__":
    print(mr.solve(mr.generate("034"), random_search, evaluations=2000, seed=1))
