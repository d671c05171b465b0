"""`make test-install` does this with the real coverage 7.4.4."""

import subprocess
import sys


def test_numba_loads_beside_a_coverage_that_is_too_old_for_it(tmp_path):
    (tmp_path / "coverage.py").write_text("class types:\n    TTraceData = dict\n")
    program = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); import swarm_planner.compiled, coverage"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
