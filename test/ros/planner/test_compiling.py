"""No request waits for the compiler. A gate inside numba keeps each compilation going for as long as a test likes."""

from support import nav2_client
from support.gated_node import Gates
from support.nav2_stack import ABORTED, SUCCEEDED, nav2_environment
from support.ros import values_of, wait_for
from support.ros_planner import LATCHED, PlannerClient, grid, pose, with_block

FIRST, SECOND = "random_search", "domino"  # the quickest to compile
START, GOAL = pose(0.3, 2), pose(3.7, 2)


class Compiling:
    """A node whose cache lacks both optimisers, held up in compiling the first."""

    def __init__(self, ros, layout):
        gates, environment = Gates(ros.folder, (FIRST, SECOND)), nav2_environment(layout)
        self.ros, self.gate = ros, gates.compiler
        self.gate.touch()
        parameters = [f"algorithm:={FIRST}", f"costmap_topic:={nav2_client.COSTMAP}", "costmap_timeout:=0.0"]
        arguments = [word for parameter in parameters for word in ("-p", parameter)]
        self.process = ros.run([*gates.command, "--ros-args", *arguments], environment)
        self.client = nav2_client.remote(ros, environment)
        ros.publish(nav2_client.COSTMAP, grid(with_block()), LATCHED)
        self.process.wait_for_log(f"compiling for {FIRST}; nothing is planned meanwhile")

    def ask(self, goal=GOAL, **fields):
        return self.client.answer(self.client.send(START, goal, **fields))

    def wait_until_served_by(self, algorithm, **fields):
        assert self.ask(**fields).status == SUCCEEDED
        wait_for(lambda: values_of(self.ros.status("swarm_planner: plan")).get("algorithm") == algorithm, algorithm)


def test_the_first_start_refuses_with_a_reason_and_then_the_last_optimiser_serves_while_the_next_compiles(ros):
    node = Compiling(ros, "jazzy")
    for goal, code in [(GOAL, 207), ([GOAL], 307)]:
        answer = node.ask(goal)
        assert (answer.status, answer.code) == (ABORTED, code)
        assert "still compiling" in answer.message
    node.gate.unlink()
    planner = PlannerClient(ros, process=node.process)

    node.gate.touch()
    node.wait_until_served_by(FIRST, planner_id=SECOND)
    planner.status("compiler", f"compiling for {SECOND}; {FIRST} serves meanwhile")
    ros.publish(nav2_client.COSTMAP, grid(with_block(rows=slice(10, 25))), LATCHED)
    planner.wait_for_value("map", "received", 2)
    planner.set(algorithm=SECOND, robot_radius=0.1, allow_unknown=True, time_limit=20.0, initialization="random")
    node.wait_until_served_by(FIRST)
    assert node.ask([GOAL]).status == SUCCEEDED
    assert len(planner.get_plan((0.3, 2), (3.7, 2)))

    planner.set(initialization="guided")
    node.gate.unlink()
    planner.wait_until_compiled(SECOND)
    node.wait_until_served_by(SECOND)
    assert node.process.stop() == 0


def test_on_humble_where_a_refusal_would_read_as_no_path_the_first_goal_waits(ros):
    node = Compiling(ros, "humble")
    ticket = node.client.send(START, GOAL)
    node.gate.unlink()
    node.process.wait_for_log("Ready")
    assert node.client.answer(ticket).status == SUCCEEDED


def test_an_interrupt_in_mid_compilation_ends_the_node_cleanly(ros):
    node = Compiling(ros, "jazzy")
    node.gate.unlink()
    assert node.process.stop() == 0
    assert "Traceback" not in node.process.log
