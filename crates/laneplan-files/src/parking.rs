//! Problems for [`freespace`](laneplan::freespace), as YAML or in the TPCAP benchmark's form.

use laneplan::freespace::{MAX_CORNERS, Params, Problem};
use laneplan::{Point, Pose, Vehicle};
use serde::Deserialize;

use crate::Error;
use crate::yaml::{is_blank, parse, text};

/// The version of the YAML format. A file that states none has this one.
const FORMAT_VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a parking problem: keys such as `start`, `goal` and `obstacles`"
)]
struct Layout {
    format_version: Option<u32>,
    vehicle: Option<Vehicle>,
    start: Pose,
    goal: Pose,
    obstacles: Option<Vec<Vec<[f64; 2]>>>,
    area: Option<Vec<[f64; 2]>>,
    params: Option<Params>,
}

/// Reads a problem and its parameters from YAML. The search checks their ranges.
///
/// # Errors
/// If the file is not YAML, has another version, or a key is unknown or missing.
pub fn read_parking(bytes: &[u8]) -> Result<(Problem, Params), Error> {
    let text = text(bytes)?;
    if is_blank(&text) {
        return Err(Error::Yaml("the file is empty at line 1".into()));
    }
    let layout: Layout = parse(&text)?;
    if let Some(version) = layout.format_version.filter(|&version| version != FORMAT_VERSION) {
        return Err(Error::Yaml(format!(
            "format_version: this release reads version {FORMAT_VERSION}, not {version}"
        )));
    }
    let ring = |corners: Vec<[f64; 2]>| corners.into_iter().map(Point::from).collect();
    let mut problem = Problem::new(layout.vehicle.unwrap_or_default(), layout.start, layout.goal);
    problem.obstacles = layout.obstacles.into_iter().flatten().map(ring).collect();
    problem.area = layout.area.map(ring);
    Ok((problem, layout.params.unwrap_or_default()))
}

/// Reads a case of the Trajectory Planning Competition for Automated Parking, with that competition's vehicle.
///
/// # Errors
/// If a value is no number, or there are fewer or more of them than the counts say.
pub fn read_tpcap(bytes: &[u8]) -> Result<Problem, Error> {
    let text = text(bytes)?;
    let words =
        text.split(|c: char| c == ',' || c.is_whitespace()).map(|word| word.trim_matches('"'));
    let mut values = Values { words: words.filter(|word| !word.is_empty()), taken: 0 };
    let start = values.pose()?;
    let goal = values.pose()?;
    let mut corner_counts = Vec::new();
    for _ in 0..values.count()? {
        corner_counts.push(values.count()?);
    }
    let mut obstacles = Vec::new();
    for count in corner_counts {
        obstacles.push(values.points(count)?);
    }
    if values.words.next().is_some() {
        values.taken += 1;
        return Err(values.fault("comes after the last obstacle's last corner"));
    }
    Ok(Problem::new(tpcap_vehicle(), start, goal).with_obstacles(obstacles))
}

/// The files do not state the steering limit. This is what public solvers use.
fn tpcap_vehicle() -> Vehicle {
    let mut vehicle = Vehicle::default();
    vehicle.wheel_base = 2.8;
    vehicle.front_overhang = 0.96;
    vehicle.rear_overhang = 0.929;
    vehicle.wheel_tread = 1.942;
    vehicle.left_overhang = 0.0;
    vehicle.right_overhang = 0.0;
    vehicle.max_steer_angle = 0.75;
    vehicle
}

struct Values<I> {
    words: I,
    taken: usize,
}

impl<'a, I: Iterator<Item = &'a str>> Values<I> {
    fn number(&mut self) -> Result<f64, Error> {
        self.taken += 1;
        let word =
            self.words.next().ok_or_else(|| self.fault("is missing: the file ends too soon"))?;
        let number = word.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| self.fault(&format!("is `{word:.30}`, and no finite number")))
    }

    fn pose(&mut self) -> Result<Pose, Error> {
        Ok(Pose::new(self.number()?, self.number()?, self.number()?))
    }

    fn points(&mut self, count: usize) -> Result<Vec<Point>, Error> {
        (0..count).map(|_| Ok(Point::new(self.number()?, self.number()?))).collect()
    }

    fn count(&mut self) -> Result<usize, Error> {
        let number = self.number()?;
        if number.fract() != 0.0 || !(0.0..=MAX_CORNERS as f64).contains(&number) {
            return Err(self.fault(&format!("is {number}, and no count from 0 to {MAX_CORNERS}")));
        }
        Ok(number as usize)
    }

    fn fault(&self, cause: &str) -> Error {
        Error::Csv { index: self.taken, cause: cause.into() }
    }
}
