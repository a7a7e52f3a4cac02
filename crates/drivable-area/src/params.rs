//! What the area is made of.

path_core::parameters! {
    /// How far the area reaches beyond its lanes. An offset moves only the outermost bound, and
    /// never one that is a `road_border`.
    pub struct Params {
        /// Added on the left, in metres.
        drivable_area_left_bound_offset: f64 = 0.0, (0.0..=20.0);
        /// Added on the right, in metres.
        drivable_area_right_bound_offset: f64 = 0.0, (0.0..=20.0);
        /// Whether a vehicle that is too long for a bend takes what it needs of a free lane beside it.
        borrow_lane_in_bends: bool = false;
    }

    /// What an opening takes in. It never takes in a shoulder or a no-drivable lanelet.
    pub struct Expansion {
        /// Lanes beside the route that run the same way.
        use_adjacent_lane: bool = true;
        /// Oncoming lanes, on either side. It needs `use_adjacent_lane`.
        use_opposite_lane: bool = true;
        /// The `intersection_area` polygons of the route's lanelets.
        use_intersection_areas: bool = false;
        /// `hatched_road_markings` polygons that share a node with the outermost bound.
        use_hatched_road_markings: bool = false;
    }
}
