"""A user's own code: how it is named, loaded, told apart and sent to a worker.

Naming a file runs it. So a setting refuses any such name as text, and takes only an `OwnCode`. That is made by
`naming.trusted`, which is called only where the user speaks directly: a Python call, a command line, a study file, and
a node's parameters as it starts.
"""
