"""Optimisers are called by address, so nothing else checks the type of what they are given."""

import numpy as np

from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.optimizers.core.run import RUN_TYPE, Budget, run_about_zero


def test_a_run_made_in_a_kernel_has_the_type_that_optimisers_are_compiled_for():
    run_about_zero(0, 3, Budget(2), new_chance(0), np.zeros(1, np.uint8), 0)
    assert [signature.return_type for signature in run_about_zero.nopython_signatures] == [RUN_TYPE]
