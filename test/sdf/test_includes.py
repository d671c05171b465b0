import pytest
from support.sdf import include, model, save, sdf, world

from swarm_planner import InputError

POST = sdf(model("post", "3 2 0 0 0 0"))
FUEL = "https://fuel.example/1.0/Owner/models"


@pytest.mark.parametrize(
    ("uri", "file"),
    [
        ("model://post", "on path/post/model.sdf"),
        ("model://post", "models/post/model.sdf"),
        ("model://post", "home/.gazebo/models/post/model.sdf"),
        ("model://set/post/", "worlds/set/post/model.sdf"),
        ("parts\\a post.sdf", "worlds/parts/a post.sdf"),
        ("file://parts/a%20post.sdf", "worlds/parts/a post.sdf"),
        ("model://Post", "models/post/model.sdf"),
        (f"{FUEL}/Tall Post", "home/.gz/fuel/fuel.example/owner/models/tall post/2/model.sdf"),
    ],
)
def test_where_includes_are_found(load, tmp_path, monkeypatch, uri, file):
    monkeypatch.setenv("GZ_SIM_RESOURCE_PATH", f"/nowhere:{tmp_path / 'on path'}")
    save(tmp_path / file, POST)
    assert load(world(include(uri))).circles.tolist() == [[3, 2, 0.5]]


def test_the_manifest_names_the_file(load, tmp_path):
    versions = '<sdf version="1.9">old.sdf</sdf><sdf version="1.10">new.sdf</sdf>'
    save(tmp_path / "models/post/model.config", f"<model>{versions}<author>A & B <ab@example.org></author></model>")
    save(tmp_path / "models/post/old.sdf", sdf(model()))
    save(tmp_path / "models/post/new.sdf", POST)
    assert load(world(include("model://post"))).circles.tolist() == [[3, 2, 0.5]]


def test_an_includes_pose_replaces_the_models(load, tmp_path):
    save(tmp_path / "models/post/model.sdf", POST)
    moved = include("model://post", "<name>second</name><pose>1 1 0 0 0 0</pose>")
    loaded = load(world(include("model://post"), model("group", "5 0 0 0 0 0", moved)))
    assert loaded.circles.tolist() == [[3, 2, 0.5], [6, 1, 0.5]]


def test_the_stock_floor_and_sun_need_not_be_installed(load):
    stock = map(include, ["model://ground_plane", "model://sun", f"{FUEL}/Ground Plane"])
    assert len(load(world(*stock, model())).circles) == 1


def test_a_fault_in_an_included_file_names_both_files(load, tmp_path):
    save(tmp_path / "worlds/part.sdf", "<sdf>\n<model></sdf>")
    with pytest.raises(InputError, match=r"test.sdf: .*part.sdf: line 2 is not valid XML"):
        load(world(include("part.sdf")))


def test_a_model_that_is_there_but_has_no_sdf_file_says_so(load, tmp_path):
    save(tmp_path / "models/post/model.sdf.jinja", POST)
    with pytest.raises(InputError, match=r"models/post, has no SDF file"):
        load(world(include("model://post")))


def test_a_cycle_is_refused(load, tmp_path):
    save(tmp_path / "worlds/a.sdf", sdf(model(body=include("b.sdf"))))
    save(tmp_path / "worlds/b.sdf", sdf(model(body=include("./a.sdf"))))
    with pytest.raises(InputError, match=r"includes form a cycle, back to .*a.sdf"):
        load(world(include("a.sdf")))


@pytest.mark.parametrize(("files", "copies", "cause"), [(12, 10, "past the limit"), (99, 1, "nested past the limit")])
def test_includes_cannot_multiply_or_nest_without_limit(load, tmp_path, files, copies, cause):
    for number in range(files):
        save(tmp_path / f"worlds/{number}.sdf", sdf(model(body=include(f"{number + 1}.sdf") * copies)))
    save(tmp_path / f"worlds/{files}.sdf", POST)
    with pytest.raises(InputError, match=cause):
        load(world(include("0.sdf")))


def merged(uri, more=""):
    return include(uri, more).replace("<include>", '<include merge="true">')


@pytest.mark.parametrize(("frame", "x"), [("hook", 4), ("inner::link", 6), ("_merged__part__model__", 3)])
@pytest.mark.parametrize("in_a_model", [False, True])
def test_the_names_in_a_merged_model_are_its_parents_own(load, tmp_path, frame, x, in_a_model):
    members = '<frame name="hook"><pose>1 0 0 0 0 0</pose></frame>' + model("inner", "3 0 0.5 0 0 0")
    save(tmp_path / "worlds/part.sdf", sdf(model("part", "9 9 0 0 0 0", members)))
    members = merged("part.sdf", "<pose>3 0 0 0 0 0</pose>") + model(
        "part", "0 2 0 0 0 0", None, f'relative_to="{frame}"'
    )
    loaded = load(world(model("group", "0 0 0 0 0 0", members) if in_a_model else members))
    assert loaded.circles[:, :2].tolist() == [[6, 0], [x, 2]]
