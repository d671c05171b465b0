"""Each backend keeps the same contract, and a plan comes of each. They are chosen at import, so in other processes."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from support.geometry import Checker
from support.worlds import central_block

WITHOUT_A_PRIVATE_NAME = "import numba.core.compiler; del numba.core.compiler.CompileResult._rebuild\n"
BACKENDS = {
    "internals.tuned": ("", {}),
    "public": (WITHOUT_A_PRIVATE_NAME, {}),
    "interpreted": ("", {"NUMBA_DISABLE_JIT": "1"}),
}
CONTRACT = """
from typing import NamedTuple
import numba, numpy as np, pytest
from swarm_planner import minimize
from swarm_planner.compiled import *
from swarm_planner.compiled import backend

class Scaled(NamedTuple):
    factor: float
    values: np.ndarray

class Other(NamedTuple):
    factor: int
    values: np.ndarray

address_of, scaled_at = typed_context(Scaled(1.0, np.zeros(1)))
SETTINGS = record_type([("step", np.float64)])

@lean_kernel
def product(address, index):
    return scaled_at(address).factor * scaled_at(address).values[index]

@lean_kernel
def shift(values, settings):
    values[1] += settings.step

@kernel
def call_both(function, procedure, scaled, settings):
    call_procedure(procedure, scaled.values, settings)
    return call_function(function, address_of(scaled), 1)

settings, values = np.array([(0.5,)], SETTINGS), np.array([1.0, 2.0])
function = kernel_address(product, numba.types.intp, numba.types.int64)
procedure = kernel_address(shift, numba.types.float64[::1], numba.from_dtype(SETTINGS))
assert [call_both(function, procedure, Scaled(2.0, values), record_address(settings)) for _ in range(3)] == [5, 6, 7]
with pytest.raises(Exception, match="this context must be"):
    call_both(function, procedure, Other(2, values), record_address(settings))
with pytest.raises(ZeroDivisionError):
    minimize(lambda x: 1 // 0, [(0, 1)], "random_search", time_limit=1000)
print(backend.__name__)
"""
PLANS = """
import json, numpy as np
from swarm_planner import Planner, World
values = np.zeros((40, 40), int)
values[15:25, 15:25] = 100
planners = [Planner(World.from_grid(values, 0.1), **settings) for settings in {robots}]
print(json.dumps([planner.plan((0.5, 1.9), (3.5, 2.0), 0, **{more}).points.tolist() for planner in planners]))
"""


def run(name, program, folder):
    prelude, environment = BACKENDS[name]
    (folder / "program.py").write_text(prelude + program)
    done = subprocess.run(
        [sys.executable, folder / "program.py"], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("name", BACKENDS)
def test_a_backend_calls_by_address_refuses_a_wrong_context_and_passes_on_exceptions(name, tmp_path):
    assert run(name, CONTRACT, tmp_path).stdout.strip() == f"swarm_planner.compiled.{name}"


def assert_as_usual(program, done, folder):
    usual = json.loads(run("internals.tuned", program, folder).stdout)
    for points, usual_points in zip(json.loads(done.stdout), usual, strict=True):
        assert Checker(central_block() > 0, 0.1).is_clear(points, 0.22)
        np.testing.assert_allclose(points, usual_points, atol=1e-3)


def test_without_numbas_private_names_there_is_a_warning_and_the_same_plan(tmp_path):
    program = PLANS.format(robots=[{}], more={})
    done = run("public", program, tmp_path)
    assert done.stderr.count("has no numba.core.compiler.CompileResult._rebuild") == 1
    assert_as_usual(program, done, tmp_path)


@pytest.mark.parametrize(
    ("robots", "more"),
    [
        (
            [{}, {"footprint": [(0.3, 0.25), (0.3, -0.25), (-0.25, -0.25), (-0.25, 0.25)], "min_turning_radius": 0.3}],
            {},
        ),
        ([{"objective": "time", "max_evaluations": 200}], {"moving": [(0.2, [(0, 2, -2), (7, 2, 4.5)])]}),
    ],
)
def test_with_the_jit_off_there_are_the_same_plans(tmp_path, robots, more):
    program = PLANS.format(robots=robots, more=more)
    done = run("interpreted", program, tmp_path)
    assert done.stderr == ""
    assert_as_usual(program, done, tmp_path)
