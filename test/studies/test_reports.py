"""What `compare`, `study` and `algorithms` print and write."""

import math

import numpy as np
import pytest
from scipy import stats
from support.files import CIRCLES_YAML, save
from support.studies import STUDY_YAML, Page, rows_of, tables_in

from swarm_planner.cli import main
from swarm_planner.optimizers import ALGORITHMS
from swarm_planner.studies import statistics

HOSTILE_NAME = '=1+1,"<script>alert(1)</script>" $\\oops$ {{7*7}}'


def test_compare_gives_equal_budgets_both_controls_and_a_table_that_agrees_with_the_csv(run, tmp_path):
    world = save(tmp_path / "yard.yaml", CIRCLES_YAML.replace("yard", f"'{HOSTILE_NAME}'"))
    (table,) = run("compare", world, "--algorithms", "bat", "firefly", "--runs", 4, "--max-evaluations", 600)
    rows, page = rows_of(tmp_path), Page(tmp_path)
    assert list(table) == ["bat", "firefly", "random_search", "no optimiser"]
    assert len({row["evaluations"] for row in rows[:12]}) == 1 and 300 < int(rows[0]["evaluations"]) <= 600
    for label, shown in table.items():
        lengths = [float(row["length"]) for row in rows if row["optimizer"] == label]
        assert [float(shown["best"]), float(shown["mean"])] == pytest.approx([min(lengths), np.mean(lengths)])
        assert float(shown["deviation"]) == pytest.approx(np.std(lengths, ddof=1), rel=0.01)
        assert shown["success"] == "4/4" and float(shown["clearance"]) >= 0.05
    assert {(row["problem"], row["format_version"]) for row in rows} == {(f"'{HOSTILE_NAME}", "1")}
    assert HOSTILE_NAME in page.texts and "script" not in page.tags
    assert len(page.pictures()) == 3 and "Friedman" in "".join(page.texts)


def test_a_comparison_in_which_every_run_fails_is_still_reported(run, tmp_path):
    (table,) = run("compare", "classic", "--algorithms", "bat", "--initialization", "random", "--max-evaluations", 1)
    assert {row["success"] for row in table.values()} == {"0/30"}
    assert {row["failure"] for row in rows_of(tmp_path)} == {"no_path"} and Page(tmp_path).pictures()


def test_a_study_shows_the_published_figure_beside_ours_and_labels_stay_text(run, tmp_path):
    file = save(tmp_path / "s.yaml", STUDY_YAML.replace("quiet bat", f"'{HOSTILE_NAME}'"))
    _, sphere, overall = run("study", file, "--runs", 2)
    assert sphere["bat"]["published mean"] == "1.25" and float(sphere["bat"]["mean"]) > 0
    assert sum(float(row["rank"]) for row in overall.values()) == 3
    assert {row["optimizer"] for row in rows_of(tmp_path)} == {"bat", f"'{HOSTILE_NAME}"}
    assert HOSTILE_NAME in Page(tmp_path).texts and "script" not in Page(tmp_path).tags


@pytest.mark.parametrize(("name", "algorithm"), [("eggholder", "electric_fish"), ("reactor", "bat")])
def test_a_shipped_study_runs_to_its_end_from_any_folder(run, tmp_path, name, algorithm):
    table = run("study", name, "--runs", 2, "--algorithms", algorithm)[0]
    assert table[algorithm]["success"] == "2/2" and any(heading.startswith("published") for heading in table[algorithm])
    assert len(Page(tmp_path).pictures()) >= 3


def test_a_study_never_writes_over_its_own_file(tmp_path, capsys):
    file = save(tmp_path / "runs.csv", STUDY_YAML)
    assert main(["study", str(file), "--output", str(tmp_path)]) == 2
    assert "is an input" in capsys.readouterr().err and file.read_text("utf-8") == STUDY_YAML


def test_ranks_and_tests_are_scipys_and_a_failed_run_comes_last():
    scores = np.array([[1, 2, 1, 4.0], [2, 1, 5, 6], [3, math.nan, 9, 5]])
    assert statistics.mean_ranks(scores).tolist() == [1.25, 2, 2.75]
    assert statistics.friedman(scores) == pytest.approx(stats.friedmanchisquare(*np.nan_to_num(scores, nan=99)).pvalue)
    expected = [stats.ttest_ind(row, scores[0], equal_var=False, nan_policy="omit").pvalue for row in scores[1:]]
    assert statistics.welch(scores, 0) == pytest.approx([math.nan, *expected], nan_ok=True)


def test_algorithms_lists_them_all_and_shows_ones_settings(capsys):
    assert main(["algorithms"]) == 0
    assert tuple(tables_in(capsys.readouterr().out)[0]) == ALGORITHMS and len(ALGORITHMS) >= 16
    assert main(["algorithms", "Cuckoo_Search"]) == 0
    printed = capsys.readouterr().out
    assert "Yang and Deb 2009" in printed and tables_in(printed)[0]["discovery"]["published"] == "0.6"
    assert main(["algorithms", "cukoo_search"]) == 2
    assert "did you mean 'cuckoo_search'" in capsys.readouterr().err
