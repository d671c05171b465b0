from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState, GetState
from support.ros_planner import PlannerClient, free_cells


def change(ros, **transition):
    return ros.call("swarm_planner/change_state", ChangeState, transition=Transition(**transition)).success


def state(ros):
    return ros.call("swarm_planner/get_state", GetState).current_state.label


def test_it_activates_itself_and_survives_transitions_that_its_state_forbids(ros):
    planner = PlannerClient(ros)
    for number in (Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE, Transition.TRANSITION_CLEANUP, 99):
        assert not change(ros, id=number)
    assert not change(ros, label="levitate")
    assert state(ros) == "active"
    planner.send_map(free_cells())
    assert len(planner.get_plan((1, 1), (2, 2)))


def test_a_managed_node_plans_only_while_active(ros):
    planner = PlannerClient(ros, autostart=False)
    planner.send_map(free_cells())
    planner.send_start(1, 1)
    assert state(ros) == "unconfigured"
    for goal in [(2, 2), (3, 3)]:
        planner.send_goal(*goal)
        planner.status("goal_pose", "not active")
        assert change(ros, label="configure")
        assert not len(planner.get_plan((1, 1), goal))
        assert change(ros, label="activate")
        planner.send_goal(*goal)
        planner.path_to(*goal)
        assert change(ros, label="deactivate")
        planner.empty_path()
        assert change(ros, label="cleanup")
    assert change(ros, label="shutdown")
    assert state(ros) == "finalized"
