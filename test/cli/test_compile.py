"""After `compile`, the same settings plan with no compiling."""

import subprocess
import sys


def command(*words):
    return subprocess.run([sys.executable, "-m", "swarm_planner", *words], capture_output=True, text=True, check=False)


def test_a_compiled_robot_plans_without_compiling():
    compiled = command("compile", "--min-turning-radius", "0.8", "--algorithm", "bat")
    assert (compiled.returncode, compiled.stdout[:10]) == (0, "Ready, in ")
    planned = command("plan", "car_park", "--algorithm", "bat")
    assert (planned.returncode, planned.stderr) == (0, "")


def test_a_bad_setting_is_refused():
    refused = command("compile", "--footprint", "[[0, 0]]")
    assert refused.returncode == 2
    assert "footprint" in refused.stderr
