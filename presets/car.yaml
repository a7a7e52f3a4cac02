# A passenger car. The defaults are made for one, so this only names the limits to review first.
speed_profile:
  max_speed: 27.8
  max_lateral_acceleration: 1.5
  acceleration: 1.0
  deceleration: 1.0
  max_deceleration: 2.0
  emergency_deceleration: 5.0
  time_gap: 2.0
