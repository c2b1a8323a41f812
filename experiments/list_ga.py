"""The yardstick for speed: a GA for the paper's own case as one would first write it, on lists and stock DEAP."""

import random
import time

from deap import algorithms, base, creator, tools

import rcpspmr_evo as mr

creator.create("ListFitness", base.Fitness, weights=(-1.0,))
creator.create("ListIndividual", list, fitness=creator.ListFitness)


def list_based_ga(instance: mr.Instance, generations: int = 15) -> float:
    """Returns evaluations per second. Each activity has a priority and a choice; the decoder fills no gaps."""
    everything = list(instance.walk())
    gene = {activity.id: 2 * number for number, activity in enumerate(everything)}
    prices = {material.id: material.price for material in instance.materials}

    def evaluate(genes: list[float]) -> tuple[float]:
        free, direct = {}, []

        def schedule(network: list[mr.Activity], opens: float) -> float:
            finish, waiting = {}, sorted(network, key=lambda activity: genes[gene[activity.id]])
            while waiting:
                activity = waiting.pop(next(i for i, a in enumerate(waiting) if all(p.id in finish for p in a.after)))
                ready = max([opens, *(finish[before.id] for before in activity.after)])
                options = activity.routes or activity.modes
                choice = options[int(genes[gene[activity.id] + 1] * len(options))]
                direct.append(sum(prices[name] * amount for name, amount in activity.materials.items()))
                if activity.routes:
                    finish[activity.id] = schedule(choice.activities, ready)
                else:
                    start = max(ready, free.get(choice.resource, 0))
                    finish[activity.id] = free[choice.resource] = start + choice.duration
                    direct.append(choice.rate * choice.duration)
            return max(finish.values(), default=opens)

        return (instance.overhead * schedule(instance.activities, 0) + sum(direct),)

    toolbox = base.Toolbox()
    toolbox.register("evaluate", evaluate)
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutShuffleIndexes, indpb=0.02)
    toolbox.register("select", tools.selTournament, tournsize=3)
    population = [creator.ListIndividual(random.random() for _ in range(2 * len(everything))) for _ in range(100)]
    began = time.perf_counter()
    _, logbook = algorithms.eaSimple(population, toolbox, 0.8, 0.5, generations, verbose=False)
    return sum(logbook.select("nevals")) / (time.perf_counter() - began)


if __name__ == "__main__":
    print(f"{list_based_ga(mr.generate('046'), generations=2):,.0f} evaluations/s")
