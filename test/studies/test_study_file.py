"""Study files as people save them, bad ones, and any bytes at all."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.damage import DOCUMENTS, damaged
from support.files import CIRCLES_YAML, run_command, save
from support.studies import STUDY_YAML

from swarm_planner import InputError
from swarm_planner.formats.yaml_text import parse_yaml
from swarm_planner.studies.study import Study
from swarm_planner.studies.study_file import read_study

ON_A_WORLD = {"world": "classic", "start": [0, 0], "goal": [9, 9], "planner": {"robot_radius": 0}, "label": "near"}
AS_SAVED = {
    "a byte-order mark": STUDY_YAML.encode("utf-8-sig"),
    "UTF-16": STUDY_YAML.encode("utf-16"),
    "UTF-16 with no mark": STUDY_YAML.encode("utf-16-le"),
    "a Windows code page": STUDY_YAML.encode("cp1252"),
    "CRLF": STUDY_YAML.replace("\n", "\r\n"),
    "tabs": STUDY_YAML.replace("  ", "\t"),
    "blank lines and comments": STUDY_YAML.replace("\n", "  # so\n\n"),
    "exponents": STUDY_YAML.replace("0.05", "5e-2").replace("60", "6e1"),
    "quoted numbers": re.sub(r": ([\d.]+)", r': "\1"', STUDY_YAML),
    "capital keys": re.sub(r"(\w+):", lambda key: key[0].upper(), STUDY_YAML),
    "capital names": re.sub("branin|sphere|- bat|m: bat|t: published", lambda name: name[0].upper(), STUDY_YAML),
    "its version": "version: 1\n" + STUDY_YAML,
    "JSON": json.dumps(parse_yaml(STUDY_YAML)),
}
FAULTS = [  # what is replaced, by what, and what the message says
    ("runs: 3", "rnus: 3", "unknown key 'rnus'; did you mean 'runs'?"),
    ("runs: 3", "runs: 0", "runs must be at least 1"),
    ("runs: 3", "runs: .nan", "runs must be a finite number"),
    ("runs: 3", "version: 2\nnovelty: 1", "has format version 2"),
    ("runs: 3", "preset: publishd", "did you mean 'published'?"),
    ("population: 6", "population: 1e9", "population must be at most 10,000"),
    ("  - bat\n", "  - bta\n", "optimizers, entry 1: unknown algorithm 'bta'"),
    ("quiet bat", "bat", "optimizers, entry 2: 'bat' is there twice"),
    ("quiet bat", "no optimiser", "is a control's"),
    ("loudness", "loudnes", "optimizers, entry 2: settings: unknown key 'loudnes'"),
    ("0.05", "0,05", "write decimals with a point"),
    ("0.05", "5", "loudness must be at most 1"),
    ("- branin", "- brannin", "problems, entry 1: unknown function 'brannin'"),
    ("- branin", "- {function: branin, dimensions: 3}", "dimensions must be 2, not 3"),
    ("- branin", "- {function: branin, trips: 3}", "trips does not apply to a function"),
    ("- branin", "- {function: branin, quadrants: top}", "unknown quadrant 'top'"),
    ("- branin", "- {label: neither}", "either `function:` or `world:`"),
    ("- branin", "- {world: absent.yaml}", "absent.yaml: no such file"),
    ("- branin", "- {world: classic, goal: [-142, -204]}", "problems, entry 1: the robot does not fit at the goal"),
    ("- branin", "- {world: classic, planner: {algorithm: bat}}", "planner: algorithm belongs under"),
    ("- branin", "- {world: classic, trips: 2, goal: [0, 0]}", "take no start or goal"),
    ("- branin", "- {function: branin, bounds: [3, 1]}", "bounds must rise"),
    ("- branin", "- {function: branin, first_bounds: [0, 6]}", "first_bounds must rise, within [-5, 5]"),
    ("- branin", "- {function: branin, trace: true}", "trace needs `iterations:`"),
    ("- branin", "- {function: branin, trace: true, iterations: 1e9}", "at most 20,000,000"),
    ("- branin", "- {function: branin, control_points: 3}", "applies to classic or to a world"),
    ("- branin", "- {function: classic, control_points: [3, 101]}", "control_points must be at most 100"),
    ("- branin", "- {function: classic, control_points: 3, dimensions: 6}", "not both"),
    ("- branin", "- {world: classic, control_points: 3, planner: {control_points: 4}}", "for the problem too"),
    ("dimensions: 3", "dimensions: [3, 3, 4]", "'sphere, 3 dimensions' is there twice"),
    ("dimensions: 3", "dimensions: []", "dimensions must list from 1"),
    ("preset: published", "population: 1", "optimizers, entry 2: population must be at least 2"),
    ("runs: 3", "baseline: quite bat", "did you mean 'quiet bat'?"),
    ("  - branin\n", "  - branin\n" * 101, "from 1 to 100 entries"),
    ("dimensions: 3", "dimensions: 1e6", "problems, entry 2: dimensions must be from 2 to 2,000"),
    ("bat: {mean", "owl: {mean", "problems, entry 2: published: unknown key 'owl'"),
    (STUDY_YAML, "", "is empty"),
]


def assert_study_or_our_error(file):
    try:
        assert isinstance(read_study(file), Study)
    except InputError as error:
        assert str(error).startswith(f"{file}: ")


def test_a_clean_file(tmp_path):
    study = read_study(save(tmp_path / "s.yaml", STUDY_YAML))
    (branin, sphere), (plain, quiet) = study.contests, study.contests[0].entrants
    assert (study.name, study.seeds, branin.label) == ("Crème test", range(3), "branin")
    assert (sphere.problem.dimensions, sphere.problem.limits.target, sphere.published) == (
        3,
        0.5,
        {"bat": {"mean": 1.25}},
    )
    assert (plain.settings["walk"], quiet.settings["walk"], quiet.settings["loudness"]) == (0.2, 0.5, 0.05)


@pytest.mark.parametrize("kind", AS_SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(tmp_path, kind):
    assert AS_SAVED[kind] not in (STUDY_YAML, STUDY_YAML.encode())
    assert read_study(save(tmp_path / "a.yaml", AS_SAVED[kind])) == read_study(save(tmp_path / "b.yaml", STUDY_YAML))


def test_a_world_is_found_beside_the_study_by_a_windows_path(tmp_path):
    save(tmp_path / "my maps" / "yard.yaml", CIRCLES_YAML)
    file = save(tmp_path / "s.yaml", "optimizers: bat\nproblems: {world: my maps\\yard.yaml}")
    (contest,) = read_study(file).contests
    assert (contest.label, contest.problem.goal) == ("yard", (9, 4.5))
    assert [each.label for each in contest.entrants] == ["bat", "random_search", "no optimiser"]


@pytest.mark.parametrize(("old", "new", "cause"), FAULTS, ids=[cause for *_, cause in FAULTS])
def test_a_bad_file_is_refused_by_its_entry(tmp_path, old, new, cause):
    file = save(tmp_path / "s.yaml", STUDY_YAML.replace(old, new))
    with pytest.raises(InputError) as raised:
        read_study(file)
    assert str(raised.value).startswith(f"{file}: ") and cause in str(raised.value)


def test_too_many_runs_are_refused_before_any_world_is_read_or_anything_is_written(tmp_path):
    file = save(tmp_path / "s.yaml", "runs: 400\noptimizers: bat\nproblems: {world: absent.yaml, trips: 100}")
    for words in (["study", file], ["compare", "absent.yaml", "--trips", 100, "--runs", 400]):
        done = run_command(*words, cwd=tmp_path, max_memory=2_000_000_000)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
        assert "past the limit of 100,000" in done.stderr
    assert list(tmp_path.iterdir()) == [file]


@settings(max_examples=400)
@given(st.binary() | st.text().map(str.encode) | damaged(STUDY_YAML.encode()))
def test_any_bytes_give_a_study_or_our_error(tmp_path, data):
    assert_study_or_our_error(save(tmp_path / "s.yaml", data))


@settings(max_examples=400)
@given(data=st.data(), value=DOCUMENTS)
def test_any_value_of_any_key_gives_a_study_or_our_error(tmp_path, data, value):
    document = parse_yaml(STUDY_YAML) | {"version": 1, "seed": 0, "preset": None, "published": None}
    document["baseline"] = document["optimizers"][1]["population"] = None
    sphere, on_a_world = document["problems"][1], dict(ON_A_WORLD)
    sphere |= dict.fromkeys(["quadrants", "bounds", "first_bounds", "trace", "control_points"])
    document["problems"].append(on_a_world)
    entry = data.draw(st.sampled_from([document, document["optimizers"][1], sphere, sphere["published"], on_a_world]))
    entry[data.draw(st.sampled_from(list(entry)))] = value
    assert_study_or_our_error(save(tmp_path / "s.yaml", json.dumps(document)))
