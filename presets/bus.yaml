# A city bus with standing passengers: gentle, and free to swing into an empty lane in tight bends.
drivable_area:
  borrow_lane_in_bends: true
avoidance:
  stop: {min_distance: 15, max_distance: 35}
speed_profile:
  max_speed: 19.4
  max_lateral_acceleration: 1.0
  acceleration: 0.7
  deceleration: 0.8
  max_deceleration: 1.5
  emergency_deceleration: 4.0
  jerk: 0.6
  max_jerk: 1.0
  max_steering_rate: 0.3
  time_gap: 2.5
  go_margin: 3.0
