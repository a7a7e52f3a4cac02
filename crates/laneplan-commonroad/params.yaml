# For the benchmark's car, a BMW 320i, among recorded traffic that does not react to it. These margins
# are for predictions that are exact. Do not put them on a vehicle.
route: {unknown_speed_limit: 36, min_lane_change_length: 6}
lane_change:
  {lateral_jerk: 6, signal_time: 0, follower: {deceleration: 8, reaction_time: 0, time_gap: 0.1}}
traffic_rules: {right_of_way: false}
avoidance:
  target_object:
    # Only what is static, and so has the class unknown, is passed. A vehicle that stands is in a queue.
    unknown: {safety_buffer_lateral: 0.3}
    car: &queues {is_target: false}
    truck: *queues
    bus: *queues
    motorcycle: *queues
    bicycle: *queues
  safety_check: {idling_time: 0, safety_check_accel_for_rss: 8}
  constraints:
    lateral: {nominal_lateral_jerk: 30, max_lateral_jerk: 100, max_lateral_acceleration: 10}
    longitudinal: {max_acceleration: 4}
drivable_area: {borrow_lane_in_bends: true}
mpt: {fixed_time: 0.2, weight: {steer_rate_weight: 300}}
speed_profile:
  max_speed: 40
  max_lateral_acceleration: 6
  max_steering_rate: 0.4
  prediction_time: 4
  acceleration: 4
  deceleration: 3
  max_deceleration: 7
  emergency_deceleration: 10
  heed_followers: true
  evasive_speeding: 10
  jerk: 10
  max_jerk: 20
  obstacle_stop_distance: 1.2
  min_obstacle_distance: 0.4
  obstacle_margin: 0.1
  time_gap: 0.3
  lead_deceleration: 1.5
  go_margin: 0.4
  yield_margin: 0.3
