//! The compiled half of the Python package. It converts values, and plans nothing itself.
#![cfg(feature = "python")]

mod convert;
mod drive;
mod map;
mod planner;
mod reason;

#[pyo3::pymodule]
mod _laneplan {
    #[pymodule_export]
    use crate::convert::Error;
    #[pymodule_export]
    use crate::drive::{Drive, run_commonroad, run_scenario, scenario_paths};
    #[pymodule_export]
    use crate::map::{Map, Route};
    #[pymodule_export]
    use crate::planner::{Object, Plan, Planner};
    #[pymodule_export]
    use crate::reason::Reason;
}
