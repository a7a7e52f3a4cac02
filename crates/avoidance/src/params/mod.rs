//! The parameters, with the names and nesting of Autoware's avoidance module.

mod classes;

use drivable_area::Expansion;

pub use classes::{ClassParams, TargetObject};
use manoeuvre::Rules;
pub use manoeuvre::params::{
    Approval, Constraints, Lateral, LateralConstraints, Longitudinal, LongitudinalConstraints,
    Manoeuvre, MarginTable, SafetyCheck,
};
use path_core::ObjectClass;
use tracking::Thresholds;

path_core::parameters! {
    /// All of avoidance's parameters.
    pub struct Params {
        /// Whether any object is avoided.
        enabled: bool = true;
        /// Who decides that a manoeuvre starts.
        #[cfg_attr(feature = "serde", serde(deserialize_with = "path_core::internal::word"))]
        approval: Approval = Approval::Auto, unchecked;
        /// Metres between the poses at which a manoeuvre is checked.
        resample_interval_for_planning: f64 = 0.3, (0.05..=10.0);
        /// Metres between the points of the returned path.
        resample_interval_for_output: f64 = 1.0, (0.1..=5.0);
        /// How far beyond the lane's right line an object can be a target, in metres.
        detection_area_right_expand_dist: f64 = 1.0, (0.0..=20.0);
        /// How far beyond its left line, in metres.
        detection_area_left_expand_dist: f64 = 1.0, (0.0..=20.0);
        /// Whether a manoeuvre that has not begun is cancelled when its targets have gone.
        enable_update_path_when_object_is_gone: bool = true;
        /// Whether the vehicle slows down and waits while a manoeuvre is unsafe.
        enable_yield_maneuver: bool = true;
        /// Whether it also breaks off a manoeuvre that has begun, even where no collision threatens.
        enable_yield_maneuver_during_shifting: bool = false;
        /// Whether a target that no shift can pass is cut out of the area, for the optimiser to pass.
        enable_bound_clipping: bool = false;
        /// Whether to use lanes beside the route that run the same way.
        use_adjacent_lane: bool = true;
        /// Whether to use oncoming lanes. It needs `use_adjacent_lane`.
        use_opposite_lane: bool = true;
        /// Whether to use intersection areas.
        use_intersection_areas: bool = false;
        /// Whether to use hatched road markings.
        use_hatched_road_markings: bool = false;
        /// Which slow road users are overtaken.
        overtaking: Overtaking = Overtaking::default();
        /// What holds for each class of object.
        target_object: TargetObject = TargetObject::default();
        /// Which objects are targets.
        target_filtering: TargetFiltering = TargetFiltering::default();
        /// When a manoeuvre is safe among moving objects.
        safety_check: SafetyCheck = SafetyCheck::default();
        /// The size and timing of a manoeuvre.
        avoidance: Manoeuvre = Manoeuvre::default();
        /// How to yield.
        r#yield: Yield = Yield::default();
        /// Where to wait.
        stop: WaitStop = WaitStop::default();
        /// Limits on jerk and acceleration.
        constraints: Constraints = Constraints::default();
    }

    /// Which objects are targets. Distances are along the route, in metres.
    pub struct TargetFiltering {
        /// A vehicle this close to the middle of the lane is queueing.
        threshold_distance_object_is_on_center: f64 = 0.5, (0.0..=20.0);
        /// A vehicle this far or less before a traffic light's stop line is not passed.
        object_ignore_section_traffic_light_in_front_distance: f64 = 30.0, (0.0..=1000.0);
        /// Nor is one this far or less before a crosswalk.
        object_ignore_section_crosswalk_in_front_distance: f64 = 30.0, (0.0..=1000.0);
        /// Nor is one this far or less after a crosswalk.
        object_ignore_section_crosswalk_behind_distance: f64 = 30.0, (0.0..=1000.0);
        /// How far ahead of the rear axle targets are looked for.
        object_check_forward_distance: f64 = 150.0, (0.0..=1000.0);
        /// How far behind it.
        object_check_backward_distance: f64 = 2.0, (0.0..=100.0);
        /// An object this close to the goal, or beyond it, is not passed.
        object_check_goal_distance: f64 = 20.0, (0.0..=1000.0);
        /// A vehicle in the lane is parked if it is this fraction of the way to the kerb.
        object_check_shiftable_ratio: f64 = 0.6, (0.0..=10.0);
        /// A shoulder this wide or wider moves the kerb out to its far side.
        object_check_min_road_shoulder_width: f64 = 0.5, (0.0..=20.0);
        /// An object that is no longer detected is held for as long as it was seen, up to this many seconds.
        object_last_seen_threshold: f64 = 2.0, (0.0..=600.0);
    }

    /// Which slow road users are overtaken, and how.
    pub struct Overtaking {
        /// Whether to overtake pedestrians and bicycles that move along the lane.
        people: bool = true;
        /// Whether to overtake motor vehicles that move at under half the limit.
        slow_vehicles: bool = false;
        /// The gap to keep while overtaking, in metres.
        margin: f64 = 1.5, (0.0..=10.0);
    }

    /// How to yield.
    pub struct Yield {
        /// The speed to slow down to, in m/s.
        yield_velocity: f64 = 2.78, (0.1..=100.0);
    }

    /// Where to wait: distances from the rear axle to the target's envelope, in metres.
    pub struct WaitStop {
        /// The least.
        min_distance: f64 = 10.0, (0.0..=500.0);
        /// The most, unless pulling out needs more.
        max_distance: f64 = 20.0, (0.0..=500.0);
        /// Added to what pulling out needs.
        stop_buffer: f64 = 1.0, (0.0..=100.0);
    }
}

impl Params {
    /// The road that manoeuvres may use, for [`drivable_area::DrivableArea::checked`].
    pub fn expansion(&self) -> Expansion {
        let mut expansion = Expansion::default();
        expansion.use_adjacent_lane = self.use_adjacent_lane;
        expansion.use_opposite_lane = self.use_opposite_lane;
        expansion.use_intersection_areas = self.use_intersection_areas;
        expansion.use_hatched_road_markings = self.use_hatched_road_markings;
        expansion
    }

    /// What shapes and checks a move, for the stages that share it.
    pub fn rules(&self) -> Rules {
        let mut rules = Rules::default();
        rules.approval = self.approval;
        rules.resolution = self.resample_interval_for_planning;
        rules.shape = self.avoidance.clone();
        rules.constraints = self.constraints.clone();
        rules.safety_check = self.safety_check.clone();
        rules
    }

    /// When each class counts as moving and as gone, for [`tracking::Tracker::with_thresholds`].
    pub fn thresholds(&self) -> Vec<(ObjectClass, Thresholds)> {
        use ObjectClass::{Bicycle, Bus, Car, Motorcycle, Pedestrian, Trailer, Truck, Unknown};
        let of = |class: ObjectClass| {
            let own = self.target_object.of(class);
            let hold = self.target_filtering.object_last_seen_threshold;
            (class, Thresholds::new(own.moving_speed_threshold, own.moving_time_threshold, hold))
        };
        [Car, Truck, Bus, Trailer, Motorcycle, Bicycle, Pedestrian, Unknown].map(of).into()
    }
}
