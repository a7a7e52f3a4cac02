route:
  avoid_no_drivable_lanes: true
  goal_tolerance: 1.5
  unknown_speed_limit: 8.33
avoidance:
  enabled: true
  approval: auto
  resample_interval_for_planning: 0.3
  resample_interval_for_output: 1.0
  detection_area_right_expand_dist: 1.0
  detection_area_left_expand_dist: 1.0
  enable_update_path_when_object_is_gone: true
  enable_yield_maneuver: true
  enable_yield_maneuver_during_shifting: false
  enable_bound_clipping: false
  use_adjacent_lane: true
  use_opposite_lane: true
  use_intersection_areas: false
  use_hatched_road_markings: false
  target_object:
    car:
      is_target: true
      moving_speed_threshold: 1.0
      moving_time_threshold: 1.0
      max_expand_ratio: 0.0
      envelope_buffer_margin: 0.3
      avoid_margin_lateral: 1.0
      safety_buffer_lateral: 0.7
      safety_buffer_longitudinal: 0.0
    truck:
      is_target: true
      moving_speed_threshold: 1.0
      moving_time_threshold: 1.0
      max_expand_ratio: 0.0
      envelope_buffer_margin: 0.3
      avoid_margin_lateral: 1.0
      safety_buffer_lateral: 0.7
      safety_buffer_longitudinal: 0.0
    bus:
      is_target: true
      moving_speed_threshold: 1.0
      moving_time_threshold: 1.0
      max_expand_ratio: 0.0
      envelope_buffer_margin: 0.3
      avoid_margin_lateral: 1.0
      safety_buffer_lateral: 0.7
      safety_buffer_longitudinal: 0.0
    trailer:
      is_target: true
      moving_speed_threshold: 1.0
      moving_time_threshold: 1.0
      max_expand_ratio: 0.0
      envelope_buffer_margin: 0.3
      avoid_margin_lateral: 1.0
      safety_buffer_lateral: 0.7
      safety_buffer_longitudinal: 0.0
    unknown:
      is_target: true
      moving_speed_threshold: 1.0
      moving_time_threshold: 1.0
      max_expand_ratio: 0.0
      envelope_buffer_margin: 0.3
      avoid_margin_lateral: 1.0
      safety_buffer_lateral: 0.7
      safety_buffer_longitudinal: 0.0
    motorcycle:
      is_target: true
      moving_speed_threshold: 1.0
      moving_time_threshold: 1.0
      max_expand_ratio: 0.0
      envelope_buffer_margin: 0.8
      avoid_margin_lateral: 1.0
      safety_buffer_lateral: 1.0
      safety_buffer_longitudinal: 1.0
    bicycle:
      is_target: true
      moving_speed_threshold: 1.0
      moving_time_threshold: 1.0
      max_expand_ratio: 0.0
      envelope_buffer_margin: 0.8
      avoid_margin_lateral: 1.0
      safety_buffer_lateral: 1.0
      safety_buffer_longitudinal: 1.0
    pedestrian:
      is_target: true
      moving_speed_threshold: 1.0
      moving_time_threshold: 1.0
      max_expand_ratio: 0.0
      envelope_buffer_margin: 0.8
      avoid_margin_lateral: 1.0
      safety_buffer_lateral: 1.0
      safety_buffer_longitudinal: 1.0
    lower_distance_for_polygon_expansion: 30.0
    upper_distance_for_polygon_expansion: 100.0
  target_filtering:
    threshold_distance_object_is_on_center: 0.5
    object_ignore_section_traffic_light_in_front_distance: 30.0
    object_ignore_section_crosswalk_in_front_distance: 30.0
    object_ignore_section_crosswalk_behind_distance: 30.0
    object_check_forward_distance: 150.0
    object_check_backward_distance: 2.0
    object_check_goal_distance: 20.0
    object_check_shiftable_ratio: 0.6
    object_check_min_road_shoulder_width: 0.5
    object_last_seen_threshold: 2.0
  safety_check:
    enable: true
    check_current_lane: false
    check_shift_side_lane: true
    check_other_side_lane: false
    check_unavoidable_object: false
    check_other_object: true
    check_all_predicted_path: false
    time_horizon: 10.0
    time_resolution: 0.5
    idling_time: 1.5
    safety_check_accel_for_rss: 2.5
    safety_check_backward_distance: 100.0
    safety_check_hysteresis_factor: 2.0
    safety_check_ego_offset: 1.0
    target_velocity_matrix:
    - - 2.78
      - 0.5
    - - 5.56
      - 0.75
    - - 16.7
      - 1.5
  avoidance:
    lateral:
      road_shoulder_safety_margin: 0.3
      lateral_execution_threshold: 0.499
      lateral_small_shift_threshold: 0.101
      max_right_shift_length: 5.0
      max_left_shift_length: 5.0
      lateral_passable_collision_margin: 0.5
      avoidance_initiate_threshold: 0.1
    longitudinal:
      prepare_time: 2.0
      min_prepare_distance: 1.0
      longitudinal_collision_safety_buffer: 0.0
      min_avoidance_distance: 10.0
      min_nominal_avoidance_speed: 7.0
      min_sharp_avoidance_speed: 1.0
      min_slow_down_speed: 1.38
      buf_slow_down_speed: 0.57
  yield:
    yield_velocity: 2.78
  stop:
    min_distance: 10.0
    max_distance: 20.0
    stop_buffer: 1.0
  constraints:
    use_constraints_for_decel: false
    lateral:
      nominal_lateral_jerk: 0.2
      max_lateral_jerk: 1.0
      max_lateral_acceleration: 0.5
    longitudinal:
      nominal_deceleration: -1.0
      nominal_jerk: 0.5
      max_deceleration: -2.0
      max_jerk: 1.0
      max_acceleration: 1.0
drivable_area:
  drivable_area_left_bound_offset: 0.0
  drivable_area_right_bound_offset: 0.0
no_drivable_lane:
  stop_margin: 1.5
elastic_band:
  num_points: 100
  delta_arc_length: 1.0
  clearance_for_smooth: 0.25
  smooth_weight: 1.0
  lat_error_weight: 0.001
  solver: banded
mpt:
  num_points: 100
  delta_arc_length: 1.0
  optimization_center_ratio: 0.8
  soft_clearance_from_road: 0.1
  fixed_time: 0.5
  min_fixed_length: 1.0
  max_linearizations: 6
  stop_margin: 0.5
  max_start_violation: 0.5
  weight:
    lat_error_weight: 1.0
    yaw_error_weight: 0.0
    steer_input_weight: 1.0
    steer_rate_weight: 30.0
    steer_acc_weight: 0.1
    lat_acc_weight: 1.0
    terminal_error_weight: 100.0
    goal_error_weight: 1000.0
    soft_collision_free_weight: 1000.0
    soft_clearance_weight: 100.0
  objects:
    max_speed: 0.1
    min_center_offset: 0.85
    soft_clearance: 1.0
    hard_clearance: 0.3
    max_lateral_jerk: 1.0
  replan:
    max_ego_moving_dist: 10.0
    max_delta_time_sec: 0.0
    max_path_shape_change_dist: 0.3
    max_ego_deviation: 0.4
    max_ego_yaw_deviation: 0.3
  solver: banded
speed_profile:
  max_speed: 27.8
  max_lateral_acceleration: 1.5
  acceleration: 1.0
  deceleration: 1.0
  max_deceleration: 2.0
  emergency_deceleration: 5.0
  obstacle_stop_distance: 5.0
  obstacle_margin: 0.2
