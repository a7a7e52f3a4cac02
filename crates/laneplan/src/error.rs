//! Why a planner cannot be made, or a cycle cannot be planned.

/// Malformed input. A blocked road is not an error, and an error leaves the planner as it was.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the time, the vehicle, its state or an object is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// The vehicle is not on the route's road, or faces the wrong way along it.
    #[error("the vehicle is off its route: it is {distance:.1} m from it, or faces the wrong way")]
    #[non_exhaustive]
    OffRoute {
        /// From the rear axle to the reference line, in metres.
        distance: f64,
    },
    /// From [`avoidance`].
    #[error(transparent)]
    Avoidance(#[from] avoidance::Error),
    /// From [`drivable_area`].
    #[error(transparent)]
    DrivableArea(#[from] drivable_area::Error),
    /// From [`no_drivable_lane`].
    #[error(transparent)]
    NoDrivableLane(#[from] no_drivable_lane::Error),
    /// From [`elastic_band`].
    #[error(transparent)]
    ElasticBand(#[from] elastic_band::Error),
    /// From [`mpt`].
    #[error(transparent)]
    Mpt(#[from] mpt::Error),
    /// From [`speed_profile`].
    #[error(transparent)]
    SpeedProfile(#[from] speed_profile::Error),
    /// From [`traffic_rules`].
    #[error(transparent)]
    TrafficRules(#[from] traffic_rules::Error),
    /// From [`lane_change`].
    #[error(transparent)]
    LaneChange(#[from] lane_change::Error),
    /// From [`reversing`].
    #[error(transparent)]
    Reversing(#[from] reversing::Error),
    /// From [`trajectory_validator`].
    #[error(transparent)]
    Validator(#[from] trajectory_validator::Error),
    /// There is no route to a new goal.
    #[error(transparent)]
    Route(#[from] lanelet_core::Error),
}

impl From<tracking::Error> for Error {
    fn from(error: tracking::Error) -> Self {
        Self::Input(error.into())
    }
}
