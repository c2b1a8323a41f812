"""GA-MR with one operator swapped, and its logbook."""

from deap import tools

import rcpspmr_evo as mr

instance = mr.generate("034")
toolbox = mr.make_toolbox(instance, seed=1)
toolbox.register("select", tools.selTournament, tournsize=3)

result = mr.solve(instance, "ga-mr", toolbox=toolbox, generations=10)
print(result.logbook)
print(result)
for name, count in result.operators.items():
    print(f"{name}: used {count.used} times, improved {count.improved} times")
