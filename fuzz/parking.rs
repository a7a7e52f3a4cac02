//! Any bytes give a parking problem or an error, and any problem that is read can be searched.
#![no_main]

use laneplan_files::laneplan::freespace::{self, Outcome};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = laneplan_files::read_parking(bytes).or(laneplan_files::read_tpcap(bytes).map(|case| (case, Default::default())));
    let Ok((problem, mut params)) = read else { return };
    params.max_steps = params.max_steps.min(300);
    if let Ok(Outcome::Found(way)) = freespace::plan(&problem, &params) {
        assert!(way.length().is_finite());
    }
});
