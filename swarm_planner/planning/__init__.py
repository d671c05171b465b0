"""From a request to a certified path. Everything below `Planner` is measured in cells.

`planner`, `plan` and `settings` are what users meet; `guided` and `unguided` are the pipelines. Their parts are in
folders, which import `collision`, none of the files here, and of each other only: `search` and `curves` use `costs`;
`optimize` uses `curves` and `costs`.
"""
