"""The compile cache never gives a stale result, and no trouble with it stops a run."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import swarm_planner
from swarm_planner.compiled.internals.cache import MAX_CACHE_BYTES

CALLEE = "import numpy as np\nfrom . import compiled\n@compiled.kernel\ndef scaled(x):\n    return {factor} * x\n"
CALLER = "from swarm_planner.compiled import kernel\n{line}\n@kernel\ndef answer(x):\n    return {name}(x) + 1\n"
PROGRAM = """import logging; logging.basicConfig(level='INFO')
from swarm_planner import callee, caller
print(caller.answer(2) + callee.scaled(0))
"""


class Project:
    """A copy of the package's compiling part, with a kernel that calls one in another file."""

    def __init__(self, folder):
        self.package, self.cache = folder / "swarm_planner", folder / "cache"
        source = Path(swarm_planner.__file__).parent
        shutil.copytree(source / "compiled", self.package / "compiled")
        shutil.copy(source / "portable.py", self.package)
        (self.package / "__init__.py").touch()
        self.write_callee(10)
        self.write_caller("from swarm_planner.callee import scaled", "scaled")

    def write_callee(self, factor):
        (self.package / "callee.py").write_text(CALLEE.format(factor=factor))

    def write_caller(self, line, name):
        (self.package / "caller.py").write_text(CALLER.format(line=line, name=name))

    def start(self, prelude=""):
        return subprocess.Popen(
            [sys.executable, "-B", "-c", prelude + PROGRAM],
            cwd=self.package.parent,
            env=os.environ | {"SWARM_PLANNER_CACHE": str(self.cache)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, prelude=""):
        return outcome(self.start(prelude))


def outcome(process):
    """The kernel's answer, and whether it had to be compiled."""
    answer, process.log = process.communicate(timeout=120)
    assert process.returncode == 0, process.log
    return int(answer), "Compiling" in process.log


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("from swarm_planner.callee import scaled", "scaled"),
        ("from . import callee", "callee.scaled"),
        ("import swarm_planner.callee as callee", "callee.scaled"),
    ],
)
def test_an_edited_callee_is_noticed(project, line, name):
    project.write_caller(line, name)
    assert project.run() == (21, True)
    project.write_callee(20)
    assert project.run() == (41, True)


@pytest.mark.parametrize("factor", ["len({'ten': 1, 'one': 2}) * 5", "int(np.linalg.norm(np.ones(100)))"])
def test_a_kernel_that_leans_on_numbas_libraries_runs_from_the_cache(project, factor):
    project.write_callee(factor)
    assert [project.run(), project.run()] == [(21, True), (21, False)]


def test_damaged_files_are_rebuilt(project):
    project.run()
    first, second = sorted(project.cache.iterdir())
    whole = first.read_bytes()
    for damage in (b"", whole[:-99] + bytes([whole[-99] ^ 1]) + whole[-98:], whole):
        first.write_bytes(whole[: len(whole) // 2])
        second.write_bytes(damage)  # at last, the sound file of another kernel
        assert project.run() == (21, True)
    assert project.run() == (21, False)


def test_what_another_version_left_is_not_used(project):
    assert project.run("import numba; numba.__version__ = '0.1'; ") == (21, True)
    assert project.run() == (21, True)
    with (project.package / "compiled/__init__.py").open("a") as module:
        module.write("# a newer release\n")
    assert project.run() == (21, True)


def test_a_cache_that_cannot_be_written_is_bypassed(project):
    project.cache.touch()  # unlike a folder without write permission, this stops root too
    process = project.start()
    assert outcome(process) == (21, True)
    assert "cannot be written" in process.log


def test_a_disk_that_is_full_is_warned_of_and_left_as_it_was(project):
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)); "
    process = project.start(no_room)
    assert outcome(process) == (21, True)
    assert process.log.count("WARNING") == 1
    assert "The next run must compile again" in process.log
    assert not list(project.cache.iterdir())


def test_processes_share_a_cache(project):
    assert [outcome(process)[0] for process in [project.start() for _ in range(3)]] == [21] * 3
    assert len(list(project.cache.iterdir())) == 2
    assert project.run() == (21, False)


def test_the_longest_unused_kernels_are_pruned_and_nothing_else(project):
    project.cache.mkdir()
    others, oldest, newer = (project.cache / name for name in ("notes", f"a-{0:024}.kernel", f"b-{0:024}.kernel"))
    for age, file in enumerate((others, oldest, newer)):
        file.touch()
        os.truncate(file, MAX_CACHE_BYTES * 2 // 3)
        os.utime(file, (age, age))
    project.run()
    assert (others.exists(), oldest.exists(), newer.exists()) == (True, False, True)


PORTABLY = "from swarm_planner import portable; portable.compile_for_the_baseline()\n"
ON_ANOTHER_PROCESSOR = "import os; os.environ['NUMBA_CPU_NAME'] = 'generic'\n"


def listing(folder):
    return {file.name: file.stat().st_mtime_ns for file in (folder, *folder.iterdir())}


def test_portable_code_serves_another_processor_and_nothing_is_written(project):
    assert project.run(PORTABLY) == (21, True)
    before = listing(project.cache)
    assert project.run() == (21, False)
    assert project.run(ON_ANOTHER_PROCESSOR + "os.environ['NUMBA_CPU_FEATURES'] = '+sse2'\n") == (21, False)
    assert listing(project.cache) == before


def test_code_for_one_processor_serves_no_other(project):
    assert project.run() == (21, True)
    assert project.run(ON_ANOTHER_PROCESSOR + "os.environ['NUMBA_CPU_FEATURES'] = '+sse2'\n") == (21, True)


def test_portable_code_is_not_loaded_where_an_instruction_is_missing(project):
    assert project.run(PORTABLY) == (21, True)
    lacking = "from swarm_planner import portable as p; p.BASELINE = p.BASELINE._replace(instructions=('future',))\n"
    assert project.run(lacking) == (21, True)


def test_any_user_may_read_the_cache_and_only_its_owner_write_to_it(project):
    project.run("import os; os.umask(0o022)\n")
    assert {file.stat().st_mode & 0o77 for file in project.cache.iterdir()} == {0o44}
    assert project.cache.stat().st_mode & 0o77 == 0o55
