"""Equal budgets, paths that cut a circle, run times, sweeps and traces, as a study shows them."""

import json

import numpy as np
import pytest
from scipy import stats
from support.files import save
from support.geometry import Checker
from support.studies import Page, rows_of, saved_runs

from swarm_planner import minimize
from swarm_planner.studies import classic
from swarm_planner.studies.pictures import pictures
from swarm_planner.studies.runner import run_study
from swarm_planner.studies.study_file import read_study


def study_file(folder, **keys):
    return save(folder / "s.yaml", json.dumps(keys))


def column(rows, label, name):
    return [float(row[name]) for row in rows if row["optimizer"] == label]


def test_iterations_come_with_evaluations_and_a_ranking_at_an_equal_budget(run, tmp_path):
    study = {"runs": 6, "population": 20, "preset": "published", "optimizers": ["firefly", "random_search"]}
    summary, equal = run("study", study_file(tmp_path, **study, iterations=100, problems="classic"))
    assert [row["evaluations"] for row in summary.values()] == ["21,020", "2,020"]
    assert float(summary["firefly"]["mean"]) < float(summary["random_search"]["mean"])
    assert list(equal) == ["random_search", "firefly"] and {row["evaluations"] for row in equal.values()} == {"2,020"}
    assert "classic: at an equal budget" in Page(tmp_path).texts
    assert "whose evaluations differ" in "".join(Page(tmp_path).texts)

    (contest,) = read_study(study_file(tmp_path, **study, max_evaluations=2020, problems="classic")).contests
    for entrant in contest.entrants:
        lengths = [contest.problem.solve(entrant, seed).length for seed in range(6)]
        assert column(rows_of(tmp_path), entrant.label, "equal_budget_length") == lengths
        assert float(equal[entrant.label]["mean"]) == pytest.approx(np.mean(lengths))


@pytest.mark.parametrize("planner", [{}, {"initialization": "random", "population": 10}])
def test_the_planner_gets_an_equal_budget_too(tmp_path, planner):
    problem = {"world": "classic", "planner": planner}
    file = study_file(tmp_path, runs=1, iterations=30, optimizers="firefly", problems=problem)
    (results,) = run_study(read_study(file), tmp_path / "runs.jsonl", workers=1).contests
    (firefly,), (control,), _ = results.measure("evaluations")
    assert firefly > 2 * control
    (firefly,), (control,), _ = results.on_equal_budget().measure("evaluations")
    assert firefly == control


def test_paths_that_cut_a_circle_are_counted_ranked_last_and_marked(run, tmp_path):
    file = study_file(
        tmp_path, runs=8, population=20, iterations=100, preset="published",
        optimizers=["imperialist", "cuckoo_search"], problems="classic",
    )  # fmt: skip
    summary, equal = run("study", file)
    checker, cuts = Checker(circles=classic.world().circles), dict.fromkeys(summary, 0)
    for each in saved_runs(tmp_path):
        cuts[each["run"]["optimizer"]] += not checker.is_clear(classic.curve(each["point"], 2000))
    assert {label: int(row["cut a circle"]) for label, row in summary.items()} == cuts
    assert cuts["imperialist"] > 4 > cuts["cuckoo_search"]
    assert float(equal["imperialist"]["rank"]) < 1.5 < float(equal["imperialist"]["rank if cuts come last"])

    (results,) = run_study(read_study(file), tmp_path / "runs.jsonl").contests
    figure = next(figure for caption, figure in pictures(results) if "cross" in caption)
    for axes, (label, count) in zip(figure.axes, cuts.items(), strict=True):
        crosses = axes.lines[0].get_xydata()
        assert axes.get_title() == f"{label}: {count} of 8 cut" and len(crosses) == count
        assert all(classic.world().clearance([cross]) < 0 for cross in crosses)


def test_costs_and_run_times_are_tested_against_a_baseline(run, tmp_path):
    file = study_file(tmp_path, runs=5, iterations=9, optimizers=["bat", "domino"], baseline="Bat", problems="sphere")
    _, tests = run("study", file)  # their iterations cost the same, so no table is at an equal budget
    for name in ("cost", "seconds"):
        samples = (column(rows_of(tmp_path, without=()), label, name) for label in ("bat", "domino"))
        assert tests["domino"][f"p of {name}"] == f"{stats.ttest_ind(*samples, equal_var=False).pvalue:.2g}"


def test_a_list_of_sizes_is_a_sweep_with_a_table_and_a_picture(run, tmp_path):
    problem = {"function": "sphere", "dimensions": [3, 7]}
    three, seven, sweep, _ = run("study", study_file(tmp_path, runs=2, optimizers="random_search", problems=problem))
    means = [float(table["random_search"]["mean"]) for table in (three, seven)]
    assert [float(sweep[size]["random_search"]) for size in ("3", "7")] == pytest.approx(means, rel=1e-5)
    assert [len(each["point"]) for each in saved_runs(tmp_path)] == [3, 3, 7, 7]
    assert "sphere, by dimensions" in Page(tmp_path).texts and len(Page(tmp_path).pictures()) == 5


def test_a_sweep_of_control_points_and_an_own_population_reach_the_planner(tmp_path):
    optimizer, problem = {"algorithm": "bat", "population": 5}, {"world": "classic", "control_points": [3, 9]}
    contests = read_study(study_file(tmp_path, optimizers=optimizer, problems=problem)).contests
    settings = [contest.problem.prepare(contest.entrants[0]).settings for contest in contests]
    assert [(each.control_points, each.population) for each in settings] == [(3, 5), (9, 5)]


def test_a_trace_follows_the_population(run, tmp_path):
    problem = {"function": "sphere", "dimensions": 3, "bounds": [1, 2], "trace": True}
    run("study", study_file(tmp_path, runs=1, population=5, iterations=4, optimizers="domino", problems=problem))
    asked = []
    minimize(lambda x: asked.append(x) or x @ x, [(1, 2)] * 3, "domino", seed=0, population=5, iterations=4)
    expected = [
        [step, members[0, 0], (members**2).sum() / 5, np.linalg.norm(members - members.mean(axis=0), axis=1).mean()]
        for step, members in enumerate(np.reshape(asked, (5, 5, 3)))
    ]
    assert saved_runs(tmp_path)[0]["trace"] == pytest.approx(np.array(expected))
    assert any("diversity" in text for text in Page(tmp_path).texts)


def test_a_first_population_lies_in_its_first_bounds(tmp_path):
    problem = {"function": "sphere", "dimensions": 2, "first_bounds": [10, 12], "iterations": 0}
    (contest,) = read_study(study_file(tmp_path, optimizers="bat", problems=problem)).contests
    members = np.array(contest.problem.solve(contest.entrants[0], 0).first_population)
    assert 10 <= members.min() < 10.5 and 11.5 < members.max() <= 12
