# Cautious settings for a first run on a robot; see docs/hardware.md.
# They are all under one wildcard, so that whichever way your own file names the nodes, it overrides them.
/**:
  ros__parameters:
    # Both nodes
    robot_radius: 0.22
    robot_base_frame: base_link

    # The planner: room for the errors of localisation as well as of tracking
    tracking_margin: 0.1

    # The follower
    drive: differential
    enable_stamped_cmd_vel: false
    max_speed: 0.15
    max_acceleration: 0.3
    max_turn_rate: 0.6
    max_turn_acceleration: 1.2
    lookahead_time: 1.0
    max_deviation: 0.2
    arrival_distance: 0.08
    arrival_angle: 0.1
    require_scan: true
    scan_timeout: 0.5
    inf_is_valid: false
