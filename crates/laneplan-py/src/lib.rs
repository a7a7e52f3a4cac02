//! The compiled half of the Python package. It converts values, and plans nothing itself.
#![cfg(feature = "python")]
#![allow(clippy::too_many_arguments, reason = "Python passes them by name")]

mod convert;
mod cycle;
mod drive;
mod error;
mod interrupt;
mod map;
mod route;
mod stages;
mod values;

#[pyo3::pymodule]
mod _laneplan {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        convert::tree::params_text,
        cycle::{plan::Plan, planner::Planner, reason::Reason},
        cycle::{rejection::Rejection, request::Request, trial::Trial},
        drive::{Case, scenario_paths},
        error::{Error, OffRouteError},
        map::{Lanelet, Map},
        route::Route,
        stages::failure::Failure,
        stages::freespace::{Leg, SearchOutcome, Way, search},
        stages::misuse::Misuse,
        stages::mpt::{Mpt, Optimised},
        stages::path::Path,
        stages::shift::{merge_shifts, shift, shift_distance, shift_offsets},
        stages::smoothing::{ElasticBand, Smoothed, fit},
        stages::speeds::{SpeedProfile, Speeds},
        stages::validator::validate,
        values::{limit::SpeedLimit, object::Object, prediction::Prediction},
        values::{shift_line::ShiftLine, state::VehicleState, violation::Violation},
    };

    #[pymodule_export]
    const MAX_MAP_SIZE: usize = laneplan::lanelet_osm::MAX_FILE_SIZE;
    #[pymodule_export]
    const MAX_YAML_SIZE: usize = laneplan_files::MAX_FILE_SIZE;
    #[pymodule_export]
    const MAX_COMMONROAD_SIZE: usize = laneplan_commonroad::MAX_FILE_SIZE;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::convert::names::add_enums(module)
    }
}
