"""How planner_node answers a request. Of `ros`, it imports `inputs`, `common` and `messages`.

Each of the `sources` hands its requests to a `Worker`, whose thread runs a `RequestHandler` on one snapshot of the
world. The `Reporter` shows the outcome. The `Compiler` works on a thread of its own, and tells each request which
optimiser it can have at once.
"""
