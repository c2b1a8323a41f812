"""A stock DEAP loop over SCOOP's own launcher:  python -m scoop -n 2 on_scoop.py

That launcher listens on every interface and trusts whoever connects; see docs/clusters.md. For a protected
run, start this script with plain `python`, and use `with mr.parallel_map(backend="scoop") as map:` instead.
"""

import random

from deap import algorithms, tools

import rcpspmr_evo as mr

if __name__ == "__main__":  # SCOOP's workers import this file too
    random.seed(1)
    toolbox = mr.make_toolbox(mr.generate("034"), seed=1)
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("map", mr.scoop_map)
    population, _ = algorithms.eaSimple(toolbox.population(n=100), toolbox, 0.6, 0.4, ngen=20, verbose=False)
    print(toolbox.decode(tools.selBest(population, 1)[0]))
