"""DEAP's own loop, hall of fame and statistics, with a stock crossover on one part of the chromosome."""

import random

from deap import algorithms, tools

import rcpspmr_evo as mr

random.seed(1)  # DEAP's own functions draw from the global generator
toolbox = mr.make_toolbox(mr.generate("034"), seed=1)
toolbox.register("select", tools.selTournament, tournsize=3)
toolbox.register("mate", mr.operators.on_part, "main", tools.cxOrdered)
toolbox.register("mutate", toolbox.improve, effort=50)

best = tools.HallOfFame(1)
statistics = tools.Statistics(lambda individual: individual.fitness.values[0])
statistics.register("min", min)
algorithms.eaMuPlusLambda(
    toolbox.population(n=20), toolbox, 20, 40, 0.5, 0.3, ngen=10, stats=statistics, halloffame=best
)
print(toolbox.decode(best[0]))
