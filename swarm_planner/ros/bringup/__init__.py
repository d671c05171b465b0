"""What the launch files use. Of `ros`, it imports `common` and `messages`."""
