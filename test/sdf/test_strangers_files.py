"""SDF as people save it, and as nobody should."""

import contextlib
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.sdf import box, cylinder, link, model, world

from swarm_planner import InputError, World
from swarm_planner.formats.sdf.write import write_sdf

CLEAN = world(model("café", "3 2 0.5 0 0 0", link(cylinder(0.05))))
SAVED_AS = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 declared as UTF-8": CLEAN.replace("?>", ' encoding="UTF-8"?>').encode("utf-16"),
    "Windows code page": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "blank lines first": "\n\n" + CLEAN,
    "a comment first, with dashes": "<!-- run with --verbose -->\n" + CLEAN,
    "a model commented out": CLEAN.replace("</world>", f"<!-- {model()} --></world>"),
    "tabs and line breaks": CLEAN.replace("3 2 0.5", "\n\t3\t2\n0.5"),
    "exponent": CLEAN.replace("0.05", "5e-2"),
    "quoted number": CLEAN.replace("0.05", '"0.05"'),
    "capitals": re.sub(r"</?\w+", lambda tag: tag[0].upper(), CLEAN),
    "undeclared prefix": CLEAN.replace("</world>", '<gz:extra gz:type="x"/></world>'),
    "a bare ampersand": CLEAN.replace("</world>", "<plugin>door & car</plugin></world>"),
    "CDATA": CLEAN.replace("0.05", "<![CDATA[0.05]]>").replace("</world>", "<gui><![CDATA[<!-- &]]></gui></world>"),
    "empty DOCTYPE": CLEAN.replace("<sdf", "<!DOCTYPE sdf><sdf"),
}
REFUSED = {
    "line 1 is not valid XML": "",
    "line 4 is not valid XML": CLEAN[:120],
    "opens with <robot>": "<robot/>",
    "neither a <world> nor a <model>": "<sdf/>",
    "is SDF 1.0": '<gazebo version="1.0"><world/></gazebo>',
    "<size> must be 3 numbers": world(model(body=link('<box size="1 2 3"/>'))),
    "holds 2 worlds": "<sdf><world/><world/></sdf>",
    "café::link::shape: <radius> must be finite": CLEAN.replace("0.05", "nan"),
    "<radius> must not be negative": CLEAN.replace("0.05", "-1"),
    "<radius> must be 1 number, but is missing": CLEAN.replace("radius", "raduis"),
    "write decimals with a point": CLEAN.replace("0.05", "0,05"),
    "<radius> is given twice": CLEAN.replace("<radius>", "<radius>9</radius><radius>"),
    "café: <pose> must be 6 numbers": CLEAN.replace("3 2 0.5 0 0 0", "3 2"),
    "unknown element 'psoe'": CLEAN.replace("pose", "psoe"),
    "relative to 'nowhere'": world(model(attributes='relative_to="nowhere"')),
    "relative to a cycle": world(model("a", attributes='relative_to="b"'), model("b", attributes='relative_to="a"')),
    "run xacro": CLEAN.replace("</world>", "<xacro:wall/></world>"),
    "declares XML entities": CLEAN.replace("<sdf", '<!DOCTYPE sdf [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><sdf'),
    "a DOCTYPE": CLEAN.replace("<sdf", '<!DOCTYPE sdf SYSTEM "other.dtd"><sdf'),
    "nested past the limit": "<sdf>" + "<model>" * 100_000,
    "collision shapes are past the limit": world('<collision name="a"/>' * 100_001),
    "past the limit of 100,000,000 cells": world(model(body=link(box("1e5 1e5 1")))),
}
JUNK = ["", "nan", "-1", "0", "1e11", "1e-320", "1e999", "[]", "{}", "null", '"', "<", "model", "link", "::", "é", "\0"]


@pytest.mark.parametrize("text", SAVED_AS.values(), ids=SAVED_AS)
def test_the_same_world_however_it_was_saved(load, text):
    assert load(text).circles.tolist() == [[3, 2, 0.05]]


@pytest.mark.parametrize(("cause", "text"), REFUSED.items(), ids=REFUSED)
def test_refusals_name_the_file_and_the_cause(load, cause, text):
    with pytest.raises(InputError, match=f"test.sdf: .*{re.escape(cause)}"):
        load(text)


@given(st.binary() | st.text('<>/!-[]&;?= "sdfworlmde').map(str.encode))
def test_any_bytes_give_a_world_or_our_own_error(load, data):
    with contextlib.suppress(InputError):
        assert isinstance(load(data), World)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """Valid files, cut into words."""
    ours = tmp_path_factory.mktemp("sdf") / "ours.sdf"
    write_sdf(World.from_grid([[0, 100], [-1, 30]], 0.5).with_circles([(1, 1, 0.2)]), ours, 0.2)
    obstacles_and_layout = ours.read_text().partition('<model name="obstacles">')[2]
    theirs = world(
        '<frame name="dock" attached_to="a::link"/><include><uri>model://sun</uri></include>',
        model("a", "1 2 0 0 0 0 1", link(box()), 'rotation_format="quat_xyzw"'),
        model("b", attributes='relative_to="dock" degrees="true"'),
        model("floor", "0 0 0 0 0 0", link("<plane><normal>0 0 1</normal></plane>")),
    )
    return [re.split(r"([\w.+=-]+)", text) for text in (theirs, f"<sdf><world><model>{obstacles_and_layout}")]


@settings(max_examples=300)
@given(st.integers(0, 1), st.randoms(use_true_random=False), st.lists(st.sampled_from(JUNK), min_size=1, max_size=2))
def test_any_damage_gives_a_world_or_our_own_error(load, samples, which, chance, junk):
    words = list(samples[which])
    for each in junk:
        words[chance.randrange(1, len(words), 2)] = each
    with contextlib.suppress(InputError):
        assert isinstance(load("".join(words)), World)
