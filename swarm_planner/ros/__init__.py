"""The ROS 2 nodes. Nothing else in the package imports rclpy.

What can be run stands here. Its parts are in folders, each of which imports only those listed after it:
`planner` and `follower` (never each other), `inputs`, `common`, `messages`. `bringup` serves the launch files.
"""
