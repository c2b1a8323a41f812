"""PSO-MR's topology inside pyswarms' own optimizer, and PSO-MR with pyswarms' ring as its neighbourhood."""

import numpy as np

import rcpspmr_evo as mr

instance = mr.generate("034")
toolbox = mr.make_toolbox(instance, seed=1)
topology = mr.RouteTopology(toolbox, iterations=100)

# Imported only now: RouteTopology has loaded pyswarms without its report.log and its logging set-up.
from pyswarms.backend.topology import Ring  # noqa: E402
from pyswarms.single import GeneralOptimizerPSO  # noqa: E402

np.random.seed(1)  # pyswarms places its particles with the global generator
unit_cube = np.zeros(topology.dimensions), np.ones(topology.dimensions)
options = {"c1": 2.05, "c2": 2.05, "w": 0.9}
optimizer = GeneralOptimizerPSO(40, topology.dimensions, options, topology, bounds=unit_cube)
cost, position = optimizer.optimize(topology.objective, iters=100, verbose=False)
print("pyswarms' loop:", cost, toolbox.decode(topology.decode([position])[0]))

toolbox.register("neighbourhood", Ring().compute_gbest, p=2, k=5)
print("our loop, with a ring:", mr.solve(instance, "pso-mr", toolbox=toolbox, evaluations=10_000))
