"""From a request to a certified path. Everything below `Planner` is measured in cells.

`planner`, `plan` and `settings` are what users meet. `intake` and `answer` convert to cells and back, and `prepared` is
the first step. `pipelines` runs the other four, from parts in the other folders, which import none of the files here.
"""
