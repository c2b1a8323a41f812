import pytest
from hypothesis import HealthCheck, settings
from support import INSTANCES

import rcpspmr_evo as mr

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=120, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def paper():
    return mr.read(INSTANCES / "paper-example.json")


@pytest.fixture(scope="session")
def footbridge():
    return mr.read(INSTANCES / "footbridge.json")


@pytest.fixture(scope="session")
def medium():
    return mr.read(INSTANCES / "shape-034.json")
