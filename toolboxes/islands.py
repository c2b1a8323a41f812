"""GA-MR on four islands. The result is the same for any number of workers, here or on a cluster."""

import rcpspmr_evo as mr

instance = mr.generate("046")
settings = {"islands": 4, "interval": 5000, "migrants": 2}
print(mr.solve(instance, "islands", settings=settings, evaluations=60_000, seed=1, workers=2))
