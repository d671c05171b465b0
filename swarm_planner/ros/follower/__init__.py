"""The parts of follower_node. Of `ros`, they import `inputs`, `common` and `messages`."""
