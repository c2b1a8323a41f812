import os

import pytest
from hypothesis import HealthCheck, settings
from support import INSTANCES

import rcpspmr_evo as mr

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=120, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Run inside a batch job, the tests would otherwise start workers on its nodes.
for variable in [name for name in os.environ if name.startswith(("SLURM", "PBS_"))]:
    del os.environ[variable]


@pytest.fixture(scope="session")
def paper():
    return mr.read(INSTANCES / "paper-example.json")


@pytest.fixture(scope="session")
def footbridge():
    return mr.read(INSTANCES / "footbridge.json")


@pytest.fixture(scope="session")
def medium():
    return mr.read(INSTANCES / "shape-034.json")
