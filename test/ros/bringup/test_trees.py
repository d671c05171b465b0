from xml.etree import ElementTree

import pytest

from swarm_planner.errors import InputError
from swarm_planner.ros.bringup.trees import rewritten_tree

TREE = """<root main_tree_to_execute="Main">
  <include path="parts/dock.xml"/><include ros_pkg="docking" path="dock.xml"/>
  <BehaviorTree ID="Main">
    <Fallback name="é &lt;&amp;&quot;">
      <ComputePathToPose goal="{goal}" path="{path}" planner_id="GridBased"/>
      <ComputePathToPose goal="{goal}" path="{path}" server_name="compute_path_to_pose"/>
      <SubTree ID="Tour"/>
    </Fallback>
  </BehaviorTree>
  <BehaviorTree ID="Tour"><Action ID="ComputePathThroughPoses" server_timeout="5"/></BehaviorTree>
  <TreeNodesModel><Action ID="ComputePathToPose"/></TreeNodesModel>
</root>"""


def rewrite(folder, content):
    (folder / "tree.xml").write_bytes(content)
    return ElementTree.fromstring(rewritten_tree(folder / "tree.xml", 700))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_only_planner_calls_that_name_no_server_the_main_id_and_relative_includes_change(tmp_path, encoding):
    expected = ElementTree.fromstring(TREE)
    expected.set("main_tree_to_execute", "SwarmMain")
    expected.find("BehaviorTree").set("ID", "SwarmMain")
    expected.find("include").set("path", str(tmp_path / "parts/dock.xml"))
    for place, action in [(".//ComputePathToPose", "to_pose"), ("BehaviorTree/Action", "through_poses")]:
        expected.find(place).attrib.update(server_name=f"swarm_planner/compute_path_{action}", server_timeout="700")
    assert ElementTree.tostring(rewrite(tmp_path, TREE.encode(encoding))) == ElementTree.tostring(expected)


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
