"""Own optimisers in a study, on workers and on a cluster; the suite; and a paper's tables."""

import csv
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats
from support.own_code import CLIMBER, write_climber
from support.ros_plugin import loopback  # noqa: F401
from support.studies import Page, rows_of, saved_runs, tables_in

from swarm_planner import compare
from swarm_planner.cli import main
from swarm_planner.studies.statistics import holm

STUDY = """runs: 2
max_evaluations: 60
optimizers:
  - wolves.py:broken
  - {algorithm: "wolves.py:climb", settings: {step: "0.2"}}
  - wolves.py:idle
  - wolves.py:hasty
  - bat
problems: [branin, {suite: 1, problem: open_4}, {world: pillars, planner: {objective: "wolves.py:northward"}}]
"""
LABEL = r"[my_wolf] & 5% #1 {$x^2$} ~\input{nothing} α é 狼"  # noqa: RUF001


def table_in(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_each_entrant_that_misbehaves_is_named_and_the_study_goes_on(tmp_path, capsys):
    write_climber(tmp_path)
    (tmp_path / "study.yaml").write_text(STUDY)
    assert main(["study", str(tmp_path / "study.yaml"), "--workers", "1", "--output", str(tmp_path)]) == 0
    conduct = tables_in(capsys.readouterr().out)[-1]
    assert {name: (row["runs"], row["what it did"][:21]) for name, row in conduct.items()} == {
        "wolves.py:broken": ("6", "raised KeyError: 'no "),
        "wolves.py:idle": ("6", "never called the cost"),
        "wolves.py:hasty": ("6", "returned early, after"),
    }
    for row in rows_of(tmp_path):
        assert (row["cost"] == "") == row["optimizer"].endswith(("broken", "idle"))
        assert int(row["evaluations"] or 0) <= 60
    assert "Conduct" in Page(tmp_path).texts


def test_a_saved_run_is_reused_only_while_the_file_and_what_it_imports_are_unchanged(tmp_path):
    file, helper = tmp_path / "pack.py", tmp_path / "pack_helper.py"

    def runs_saved():
        compare([f"{file}:climb", "bat"], ["branin"], runs=2, max_evaluations=40, workers=1, output=tmp_path)
        return len(saved_runs(tmp_path))

    file.write_text("from pack_helper import climb\n")
    helper.write_text(CLIMBER)
    assert (runs_saved(), runs_saved()) == (4, 4)
    before = rows_of(tmp_path)
    file.write_text("from pack_helper import climb  # edited\n")
    assert runs_saved() == 6 and rows_of(tmp_path) == before
    helper.write_text(CLIMBER.replace("step=0.1", "step=0.3"))
    assert runs_saved() == 8 and rows_of(tmp_path)[:2] != before[:2]


def test_a_clusters_worker_is_sent_the_users_files(tmp_path, loopback):  # noqa: F811
    distributed = pytest.importorskip("distributed")
    write_climber(tmp_path, "far_helper.py")
    (tmp_path / "far.py").write_text(
        "import os\nfrom far_helper import climb\n"
        f"if os.path.exists(__file__):\n    os.remove(__file__)\n    os.remove({str(tmp_path / 'far_helper.py')!r})\n"
    )

    def corner(cost, bounds, budget, rng):
        cost(bounds[:, 0])

    on_loopback = {"host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **on_loopback) as cluster:
        where = {"scheduler": cluster.scheduler_address, "output": tmp_path}
        compare([f"{tmp_path}/far.py:climb", corner], ["branin"], runs=2, max_evaluations=40, **where)
    assert not list(tmp_path.glob("*.py"))
    assert [row["evaluations"] for row in rows_of(tmp_path)] == ["40", "40", "1", "1"]


def test_on_the_suite_l_shade_beats_random_search_on_ten_problems_or_more(tmp_path):
    results = compare(["l_shade", "random_search"], runs=6, max_evaluations=1000, workers=1, output=tmp_path).results
    p_values = [stats.mannwhitneyu(*each.scores, alternative="less").pvalue for each in results.contests]
    assert len(p_values) == 12 and sum(p < 0.025 for p in p_values) >= 10


def test_holms_correction():
    assert holm(np.array([0.04, 0.01, 0.03, 0.005, 0.9])) == pytest.approx([0.09, 0.04, 0.09, 0.025, 0.9])


@pytest.fixture(scope="module")
def comparison(tmp_path_factory):
    optimizers = [{"algorithm": "l_shade", "label": LABEL}, "random_search", {"algorithm": "l_shade", "label": "=twin"}]
    problems = [{"function": "sphere", "label": "50%_of & more"}, {"suite": 1, "problem": "trap_6"}]
    output = tmp_path_factory.mktemp("paper")
    return compare(optimizers, problems, name=LABEL, runs=8, max_evaluations=900, workers=1, output=output)


def test_the_papers_numbers_are_those_of_the_runs(comparison):
    folder, costs = comparison.write_paper("svg").parent, {}
    for row in rows_of(comparison.folder):
        costs.setdefault((row["problem"], row["optimizer"]), []).append(float(row["cost"]))
    for row in table_in(folder / "means.csv"):
        runs = costs[row["problem"], row["optimizer"]]
        assert [float(row["mean"]), float(row["deviation"])] == pytest.approx([np.mean(runs), np.std(runs, ddof=1)])
        assert row["best"] == str(row["optimizer"] != "random_search")
    for row in table_in(folder / "wilcoxon.csv"):
        p = stats.mannwhitneyu(costs[row["problem"], LABEL], costs[row["problem"], row["rival"]]).pvalue
        assert [float(row["p"]), float(row["holm_p"])] == pytest.approx([p, min(2 * p, 1)])
    wins = [list(row.values())[1:] for row in table_in(folder / "wins.csv")]
    assert wins == [["random_search", "2", "0", "0"], ["'=twin", "0", "2", "0"]]
    assert [row["mean_rank"] for row in table_in(folder / "friedman.csv")] == ["1.5", "1.5", "3.0"]
    assert (folder / "means.tex").read_text().count(r"\mathbf") == 4 and len(list(folder.glob("*.svg"))) == 4


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed: apt install texlive-latex-base")
def test_the_latex_compiles_and_labels_stay_text(comparison):
    document = comparison.write_paper()
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", document.name]
    done = subprocess.run(command, cwd=document.parent, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and document.with_suffix(".pdf").exists(), done.stdout[-2000:]
    assert r"50\%\_of \& more & " in (document.parent / "means.tex").read_text()
