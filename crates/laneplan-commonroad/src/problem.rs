//! The planning problem: where the car starts, and what counts as its goal.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::RangeInclusive;

use laneplan_sim::laneplan::{Point, Pose};

use crate::Error;
use crate::shape::{contains, regions};
use crate::warnings::Warnings;
use crate::xml::Element;

/// From the rear axle to the centre of CommonRoad's vehicle type 2, in metres.
pub(crate) const CENTRE: f64 = 1.4227;
/// The longest drive, in seconds.
const MAX_DURATION: f64 = 7200.0;

/// A file's first planning problem.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    pub(crate) id: i64,
    /// The benchmark's id and version, as a solution names them.
    pub(crate) benchmark: String,
    /// Seconds in a time step.
    pub(crate) step: f64,
    /// The rear axle's.
    pub(crate) start: Pose,
    pub(crate) speed: f64,
    /// Meeting any one solves it. There is at least one.
    pub(crate) goals: Vec<Goal>,
}

/// One way to solve a [`Problem`]. It displays as its times, speeds and headings.
#[derive(Debug, Clone, PartialEq)]
pub struct Goal {
    pub(crate) steps: RangeInclusive<f64>,
    pub(crate) regions: Vec<Vec<Point>>,
    pub(crate) speeds: Option<RangeInclusive<f64>>,
    pub(crate) headings: Option<RangeInclusive<f64>>,
    /// Seconds in a time step.
    step: f64,
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = if self.regions.is_empty() { "anywhere, " } else { "" };
        write!(
            f,
            "{place}from {:.1} to {:.1} s",
            self.steps.start() * self.step,
            self.steps.end() * self.step
        )?;
        if let Some(speeds) = &self.speeds {
            write!(f, ", at {:.1} to {:.1} m/s", speeds.start(), speeds.end())?;
        }
        if let Some(headings) = &self.headings {
            write!(f, ", heading {:.2} to {:.2} rad", headings.start(), headings.end())?;
        }
        Ok(())
    }
}

impl Problem {
    pub(crate) fn read(root: Element<'_>, warnings: &mut Warnings) -> Result<Self, Error> {
        let version = root.attribute("commonRoadVersion");
        if !["2020a", "2018b"].contains(&version) {
            return Err(
                root.fault(format_args!("has the version `{version:.20}`, not 2020a or 2018b"))
            );
        }
        let step =
            root.attribute("timeStepSize").parse().ok().filter(|step| (0.01..=10.0).contains(step));
        let step: f64 = step.ok_or_else(|| root.fault("has no timeStepSize from 0.01 to 10"))?;
        let element = root.need("planningProblem")?;
        for other in root.all("planningProblem").skip(1) {
            warnings.add(
                "only the first planning problem is solved, and these are left out",
                other.id()?,
            );
            other.skip();
        }
        let state = element.need("initialState")?;
        let centre = state.need("position")?.need("point")?.point()?;
        let yaw = state.middle("orientation")?;
        if state.interval("time").is_ok_and(|steps| *steps.start() != 0.0) {
            warnings
                .add("the drive starts at step 0, and not at the initial state's", element.id()?);
        }
        element.need("goalState")?;
        let goals = element.all("goalState").map(|goal| Goal::read(goal, root, step));
        let id: String = root
            .attribute("benchmarkID")
            .replace(|c: char| !c.is_ascii_graphic() || "\"<>&".contains(c), "_");
        Ok(Self {
            id: element.id()?,
            benchmark: format!("{id}:{version}"),
            step,
            start: Pose::new(centre.x - CENTRE * yaw.cos(), centre.y - CENTRE * yaw.sin(), yaw),
            speed: state.middle("velocity")?,
            goals: goals.collect::<Result<_, _>>()?,
        })
    }

    /// Its goals, of which it has to meet one.
    pub fn goals(&self) -> &[Goal] {
        &self.goals
    }

    /// The seconds until the last goal's time is over.
    pub(crate) fn duration(&self) -> f64 {
        self.goals.iter().map(|goal| goal.steps.end() * self.step).fold(self.step, f64::max)
    }
}

impl Goal {
    fn read(element: Element<'_>, root: Element<'_>, step: f64) -> Result<Self, Error> {
        let optional = |name: &str| {
            if element.find(name).is_some() { element.interval(name).map(Some) } else { Ok(None) }
        };
        let regions =
            element.find("position").map_or(Ok(Vec::new()), |position| regions(position, root))?;
        let steps = element.interval("time")?;
        if steps.end() * step >= MAX_DURATION {
            return Err(element.fault("lasts for over two hours"));
        }
        Ok(Self {
            steps,
            step,
            regions,
            speeds: optional("velocity")?,
            headings: optional("orientation")?,
        })
    }

    /// The outlines, in one of which the car's centre has to be. With none, it may be anywhere.
    pub fn regions(&self) -> &[Vec<Point>] {
        &self.regions
    }

    pub(crate) fn holds(&self, centre: Point) -> bool {
        self.regions.is_empty() || self.regions.iter().any(|region| contains(region, centre))
    }

    pub(crate) fn is_met(&self, step: f64, centre: Pose, speed: f64) -> bool {
        self.steps.contains(&step)
            && self.holds(centre.position())
            && self.speeds.as_ref().is_none_or(|speeds| speeds.contains(&speed))
            && self.headings.as_ref().is_none_or(|range| {
                (centre.yaw - range.start()).rem_euclid(TAU) <= range.end() - range.start()
            })
    }
}
