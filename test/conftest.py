import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whatever local code has been imported. A seed's examples would then change
# with any edit, and with the tests that a worker happened to run before.
if hasattr(providers, "_get_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants

# A shell's background job inherits Ctrl-C as ignored, and one under nohup the hang-up. Every process that a test
# signals would inherit that in turn. A handler is not inherited, so the tests themselves still outlive their terminal.
signal.signal(signal.SIGINT, signal.default_int_handler)
if signal.getsignal(signal.SIGHUP) is signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda *_: None)


@pytest.fixture(scope="session")
def public_data():
    """The folder of public maps and worlds."""
    folder = os.environ.get("SWARM_PLANNER_DATA")
    if not folder:
        pytest.skip("set SWARM_PLANNER_DATA to the folder of public maps to run this")
    return Path(folder)
