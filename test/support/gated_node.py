"""planner_node behind gates, which are files: it does not start, or finish a compilation, while one exists."""

import os
import sys
import time
from pathlib import Path


class Gates:
    """The test's side. The node's cache lacks the named optimisers, and has all else that ours has."""

    def __init__(self, folder, uncompiled=()):
        from swarm_planner import Planner, World
        from swarm_planner.compiled.cache_folder import cache_folder

        Planner(World.from_grid([[0]], 1.0)).warm_up()
        self.start, self.compiler, self._pid = folder / "start", folder / "compiler", folder / "pid"
        cache = folder / "cache"
        cache.mkdir()
        for kernel in cache_folder().glob("*.kernel"):
            if not any(f".{name}." in kernel.name for name in uncompiled):
                (cache / kernel.name).symlink_to(kernel.resolve())
        self.command = [sys.executable, __file__, str(folder)]

    @property
    def pid(self):
        """Of the node that started last."""
        return int(self._pid.read_text())


def _wait_at(gate):
    while gate.exists():
        time.sleep(0.05)


def _run(folder):
    _wait_at(folder / "start")
    (folder / "pid").write_text(str(os.getpid()))
    os.environ["SWARM_PLANNER_CACHE"] = str(folder / "cache")
    from numba.core import event

    from swarm_planner.ros.planner_node import main

    class InsideTheCompiler(event.Listener):
        def on_start(self, _):
            _wait_at(folder / "compiler")

        def on_end(self, _):
            pass

    event.register("numba:run_pass", InsideTheCompiler())
    return main()


if __name__ == "__main__":
    sys.path.pop(0)  # the other files here must not shadow any library
    sys.exit(_run(Path(sys.argv.pop(1))))
