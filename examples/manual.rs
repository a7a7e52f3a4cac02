//! Compiles and runs the code in the README and the manual, as doc tests.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../README.md",
    architecture: "../docs/architecture.md",
    vehicle: "../docs/vehicle.md",
    maps: "../docs/maps.md",
    tracking: "../docs/tracking.md",
    traffic_rules: "../docs/traffic-rules.md",
    lane_changes: "../docs/lane-changes.md",
    avoidance: "../docs/avoidance.md",
    shift_lines: "../docs/shift-lines.md",
    drivable_area: "../docs/drivable-area.md",
    no_drivable_lane: "../docs/no-drivable-lane.md",
    optimisation: "../docs/optimisation.md",
    speed_profile: "../docs/speed-profile.md",
    parameters: "../docs/parameters.md",
    scenarios: "../docs/scenarios.md",
    replay: "../docs/replay.md",
    commonroad: "../docs/commonroad.md",
    c: "../docs/c.md",
    python: "../docs/python.md",
    guarantees: "../docs/guarantees.md",
    performance: "../docs/performance.md",
}
