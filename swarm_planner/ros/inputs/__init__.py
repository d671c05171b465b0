"""The world as topics tell it, alike to the planner and the follower. Of `ros`, it imports `common` and `messages`."""
