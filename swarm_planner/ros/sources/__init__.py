"""Where planner_node's requests come from. Of `ros`, they import `planner`, `inputs`, `common` and `messages`.

Three request sources listen on the executor's thread: the standing goal, `~/get_plan` and Nav2's actions.
"""
