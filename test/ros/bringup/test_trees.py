from xml.etree import ElementTree

import pytest

from swarm_planner.errors import InputError
from swarm_planner.ros.bringup.fallback import CallSettings
from swarm_planner.ros.bringup.trees import rewritten_tree

TREE = """<root main_tree_to_execute="Main">
  <include path="parts/dock.xml"/><include ros_pkg="docking" path="dock.xml"/>
  <BehaviorTree ID="Main">
    <Fallback name="é &lt;&amp;&quot;">
      <ComputePathToPose goal="{goal}" path="{path}" planner_id="GridBased"/>
      <ComputePathToPose goal="{goal}" path="{path}" server_name="compute_path_to_pose"/>
      <ComputePathToPose goal="{goal}" path="{path}" planner_id="SmacHybrid"/>
      <SubTree ID="Tour"/>
    </Fallback>
  </BehaviorTree>
  <BehaviorTree ID="Tour"><Action ID="ComputePathThroughPoses" server_timeout="5"/></BehaviorTree>
  <TreeNodesModel><Action ID="ComputePathToPose"/></TreeNodesModel>
</root>"""


def rewrite(folder, content):
    (folder / "tree.xml").write_bytes(content)
    return ElementTree.fromstring(rewritten_tree(folder / "tree.xml", CallSettings()).xml)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_only_planner_calls_that_are_for_us_the_main_id_and_relative_includes_change(tmp_path, encoding):
    expected, rewritten = ElementTree.fromstring(TREE), rewrite(tmp_path, TREE.encode(encoding))
    expected.set("main_tree_to_execute", "SwarmMain")
    expected.find("BehaviorTree").set("ID", "SwarmMain")
    expected.find("include").set("path", str(tmp_path / "parts/dock.xml"))
    for parent, action in [("BehaviorTree/Fallback", "to_pose"), ("BehaviorTree[@ID='Tour']", "through_poses")]:
        call = expected.find(parent)[0] = rewritten.find(parent)[0]
        servers = [node.get("server_name") for node in call.iterfind(".//*[@server_name]")]
        assert servers == [f"swarm_planner/compute_path_{action}", f"compute_path_{action}"]
    assert ElementTree.tostring(rewritten) == ElementTree.tostring(expected)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TREE[:200], "not usable XML"),
        ('<root><BehaviorTree ID="Main"><Spin/></BehaviorTree></root>', "no ComputePathToPose"),
        ('<!DOCTYPE root [<!ENTITY a "aaaa">]><root>&a;</root>', "not usable XML"),
        ("<root><BehaviorTree><ComputePathToPose/>" + "<a>" * 9000 + "</a>" * 9000 + "</BehaviorTree></root>", "XML"),
        (" " * 2_000_000, "limit"),
    ],
    ids=["truncated", "no planner", "entities", "deep", "huge"],
)
def test_an_unusable_tree_is_refused_by_name(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"tree.xml.*{cause}"):
        rewrite(tmp_path, content.encode())


@pytest.mark.parametrize(
    ("nodes", "replaced", "stock_calls"),
    [
        (["NavFn", "Smac", "NavFn"], "NavFn", ["NavFn", "NavFn"]),
        (["Smac", "GridBased"], "GridBased", ["GridBased"]),
        (["", "firefly"], "GridBased", ["", "GridBased"]),
    ],
)
def test_we_take_the_place_of_the_trees_main_plugin_whatever_it_is_called(tmp_path, nodes, replaced, stock_calls):
    calls = "".join(f'<ComputePathToPose planner_id="{name}"/>' for name in nodes)
    (tmp_path / "tree.xml").write_text(f"<root><BehaviorTree><Sequence>{calls}</Sequence></BehaviorTree></root>")
    tree = rewritten_tree(tmp_path / "tree.xml", CallSettings())
    fallbacks = ElementTree.fromstring(tree.xml).iterfind(".//*[@name='StockPlanner']")
    assert (tree.replaced_plugin, [node.get("planner_id") for node in fallbacks]) == (replaced, stock_calls)
