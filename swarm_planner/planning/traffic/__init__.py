"""Routes in time: when a robot may drive one among moving circles and other robots."""
