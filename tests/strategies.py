"""Random instances that use every field of the format."""

import itertools

from hypothesis import strategies as st

import rcpspmr_evo as mr

TIMES = st.sampled_from([1, 2, 3, 5, 0.5, 2.25, 0.1, 0])
MONEY = st.sampled_from([0, 1, 4, 7, 0.1, 2.5, 19.99])
AMOUNTS = st.dictionaries(st.sampled_from(["m1", "m2"]), st.sampled_from([1, 2, 0.5, 0]), max_size=2)


def sometimes(strategy, one_in=4):
    return st.integers(1, one_in).flatmap(lambda n: strategy if n == one_in else st.none())


@st.composite
def instances(draw, size=5, most_modes=2):
    """Some are in the paper's own class; the others have shared resources, or dates and stocks, or both."""
    shared, limited = draw(st.sampled_from([(False, False), (True, False), (True, True), (False, True)]))
    names, room = (f"a{n}" for n in itertools.count()), [draw(st.integers(2, size))]
    resources = ["r1", "r2", "r3"]

    def mode(level):
        uses = draw(st.dictionaries(st.sampled_from(resources), st.integers(0, 2), max_size=2)) if shared else {}
        return mr.Mode(
            draw(st.sampled_from([*resources[:2], *resources, None])),
            level=str(level),
            duration=draw(TIMES),
            rate=draw(MONEY),
            cost=draw(sometimes(MONEY)) or 0,
            uses=uses,
            materials=draw(sometimes(AMOUNTS, 2)) or {},
        )

    def network(depth, most):
        listed = []
        while len(listed) < most and (room[0] > 0 or not (depth or listed)):
            earlier = draw(st.lists(st.sampled_from([a.id for a in listed]), max_size=4)) if listed else []
            fields = {
                "after": [mr.Predecessor(name, draw(sometimes(TIMES)) or 0) for name in earlier],
                "materials": draw(sometimes(AMOUNTS)) or {},
                "release": draw(sometimes(TIMES)),
                "deadline": draw(sometimes(st.sampled_from([2, 4.3, 6, 9]))) if limited else None,
            }
            if depth < 2 and draw(st.integers(1, 3)) == 3:
                room[0] -= 0.5
                routes = [
                    mr.Route(f"v{n}", network(depth + 1, draw(st.integers(0, 3))))
                    for n in range(draw(st.integers(1, 3)))
                ]
                listed.append(mr.Activity(next(names), routes=routes, **fields))
            else:
                room[0] -= 1
                listed.append(
                    mr.Activity(next(names), [mode(n) for n in range(draw(st.integers(1, most_modes)))], **fields)
                )
        return draw(st.permutations(listed))

    return mr.Instance(
        overhead=draw(st.sampled_from([10, 1, 0.3, 0])),
        resources=[mr.Resource(name, draw(st.sampled_from([2, 3, 1, 4])) if shared else 1) for name in resources],
        materials=[
            mr.Material(name, draw(MONEY), draw(sometimes(st.sampled_from([1, 2.5, 4]), 2)) if limited else None)
            for name in ("m1", "m2")
        ],
        activities=network(0, size),
    )
