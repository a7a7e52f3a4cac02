//! Any bytes give each of Autoware's kinds of file, and a parameter file, or an error. What is read is valid.
#![no_main]

use laneplan_sim::laneplan::Params;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    laneplan_files::read_vehicle(bytes).iter().for_each(|vehicle| vehicle.validate().unwrap());
    laneplan_files::read_projection(bytes).iter().for_each(|frame| frame.validate().unwrap());
    let base = Params::default();
    laneplan_files::read_params(bytes, &base).iter().for_each(|params| params.validate().unwrap());
    laneplan_files::from_autoware(bytes, &base).iter().for_each(|read| read.params.validate().unwrap());
});
