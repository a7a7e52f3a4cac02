# A delivery robot about 1 m long and 0.7 m wide, at a walking pace on paths 2 m wide or more.
traffic_rules: {stop_margin: 0.3, crosswalk_margin: 0.5, turn_signal_distance: 5}
lane_change: {obstacle_margin: 0.3, drop_back_speed: 0.5}
avoidance:
  resample_interval_for_planning: 0.1
  resample_interval_for_output: 0.25
  overtaking: {margin: 0.6}
  target_object:
    car: &thing {envelope_buffer_margin: 0.05, safety_buffer_lateral: 0.2, avoid_margin_lateral: 0.2}
    truck: *thing
    bus: *thing
    trailer: *thing
    unknown: *thing
    motorcycle: &person {envelope_buffer_margin: 0.1, safety_buffer_lateral: 0.3, avoid_margin_lateral: 0.3, safety_buffer_longitudinal: 0.3}
    bicycle: *person
    pedestrian: *person
  target_filtering: {object_check_forward_distance: 30, object_check_goal_distance: 3}
  safety_check: {target_velocity_matrix: [[0, 0.2]], safety_check_backward_distance: 20}
  avoidance:
    lateral:
      road_shoulder_safety_margin: 0.1
      lateral_execution_threshold: 0.1
      lateral_passable_collision_margin: 0.1
      squeeze_margin: 0.2
      squeeze_person_margin: 0.35
    longitudinal:
      min_prepare_distance: 0.5
      min_avoidance_distance: 2
      min_nominal_avoidance_speed: 1.5
      min_sharp_avoidance_speed: 0.5
      min_slow_down_speed: 0.5
      buf_slow_down_speed: 0.1
      squeeze_speed: 0.8
  yield: {yield_velocity: 0.8}
  stop: {min_distance: 2, max_distance: 6, stop_buffer: 0.5}
no_drivable_lane: {stop_margin: 0.5}
elastic_band: {delta_arc_length: 0.25, clearance_for_smooth: 0.1}
mpt:
  delta_arc_length: 0.25
  min_fixed_length: 0.5
  soft_clearance_from_road: 0.05
  stop_margin: 0.2
  objects: {min_center_offset: 0.3, soft_clearance: 0.3, hard_clearance: 0.15}
localisation_error: 0.03
speed_profile:
  max_speed: 1.7
  max_lateral_acceleration: 0.8
  max_steering_rate: 1.5
  obstacle_stop_distance: 1.5
  min_obstacle_distance: 0.4
  obstacle_margin: 0.1
  person_margin: 0.3
