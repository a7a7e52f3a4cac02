# Speeds up, slows down and corners as people do. Every margin and gap stays as it is.
speed_profile:
  acceleration: 2.0
  deceleration: 1.6
  jerk: 2.0
  max_jerk: 2.5
  max_lateral_acceleration: 2.5
  max_steering_rate: 0.5
