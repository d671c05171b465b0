"""Conversions to and from ROS messages, and how a topic is declared. It imports no other folder of `ros`."""
