# The planner beside Nav2's planner_server, with NavFn's defaults. docs/reference/nodes.md lists every parameter.
/**:
  ros__parameters:
    costmap_topic: global_costmap/costmap
    costmap_timeout: 5.0
    allow_unknown: true
    goal_tolerance: 0.5
    # Nav2's controllers cut corners, so take the wider gaps that NavFn takes, and keep to their middles.
    clearance_weight: 5.0
    # NavFn passes a corner just outside the stock inflation, which ends 0.48 m from the robot's rim.
    preferred_clearance: 0.6
    # The tree asks again every second, and the robot follows its old path meanwhile.
    time_limit: 0.9
