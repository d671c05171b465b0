"""The parts of planner_node. Of `ros`, they import `inputs`, `common` and `messages`.

Three request sources listen on the executor's thread: the standing goal, `~/get_plan` and Nav2's actions. Each hands
its requests to a `Worker`, whose thread runs a `RequestHandler` on one snapshot of the world. The `Reporter` shows the
outcome. The `Compiler` works on a thread of its own, and tells each request which optimiser it can have at once.
"""
