//! `laneplan sweep`.

use crate::{folder, run};

#[test]
fn a_sweep_reports_its_drives() {
    let folder = folder("sweep");
    assert!(run(&folder, "sweep --seed 3 --count 4", 0).contains("0 failed"));
    assert!(run(&folder, "sweep --count 2 --map street.osm", 0).starts_with("drives    2"));
    assert!(!folder.join("sweep-failures").exists());
}
