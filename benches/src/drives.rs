//! Closed-loop drives, recorded so that their cycles can be timed without the simulator.

use std::f64::consts::PI;
use std::hint::black_box;
use std::time::Instant;

use laneplan::banded_qp::Problem;
use laneplan::lanelet_core::{Id, Lane};
use laneplan::path_core::Side;
use laneplan::{Input, Map, Object, ObjectClass, Plan, Planner, Pose, VehicleState};
use laneplan_recording::Recorder;
use laneplan_sim::{Actor, Foresight, Road, Scenario, Simulation, Strip};

use crate::Result;

/// A map and a scenario on it.
#[derive(Debug, Clone)]
pub struct Drive(pub Map, pub Scenario);

/// A winding two-way street of this many 250 m blocks.
pub fn street(blocks: usize) -> Road {
    let road = Road::new(3.5).beside(Side::Left, &[Strip::Oncoming(3.5)]);
    (0..blocks)
        .fold(road, |road, _| road.straight(130.0).bend(60.0, 0.5).bend(60.0, -0.5).straight(60.0))
}

impl Drive {
    /// Passing two parked cars, on a route of `route` blocks within a street of `blocks`.
    pub fn avoidance(route: usize, blocks: usize) -> Result<Self> {
        let road = street(blocks);
        let mut scenario =
            Scenario::new(road.pose(5.0, 0.0), 8.0, road.pose(250.0 * route as f64 - 10.0, 0.0));
        let parked = |station: f64| {
            Actor::standing(
                &station.to_string(),
                ObjectClass::Car,
                4.5,
                1.8,
                road.pose(station, -0.9),
            )
        };
        scenario.objects = vec![parked(100.0), parked(330.0)];
        scenario.duration = 50.0;
        Ok(Self(road.map()?, scenario))
    }

    /// A 12 m bus through a U-turn of 12 m radius, in a lane of this width.
    pub fn bus(width: f64) -> Result<Self> {
        let road = Road::new(width).straight(60.0).bend(12.0, PI).straight(50.0);
        let mut scenario =
            Scenario::new(road.pose(8.0, 0.0), 8.0, road.pose(road.length() - 14.0, 0.0));
        let bus = &mut scenario.vehicle;
        bus.wheel_base = 6.0;
        bus.wheel_tread = 2.25;
        bus.front_overhang = 2.7;
        bus.rear_overhang = 3.3;
        scenario.duration = 30.0;
        Ok(Self(road.map()?, scenario))
    }

    /// A street with this many objects, all within 300 m. Of each ten, one is parked in the lane,
    /// six stand within 8 m of it, two walk along the pavement, and one drives the other way.
    pub fn crowded(count: usize) -> Result<Self> {
        let Self(map, mut scenario) = Self::avoidance(3, 3)?;
        let road = street(3);
        let actor = |index: usize| {
            let id = index.to_string();
            let station = 60.0 + 240.0 * index as f64 / count as f64;
            let moving = |class: ObjectClass, size: [f64; 2], offset: f64, speed: f64| {
                let first =
                    Actor::standing(&id, class, size[0], size[1], road.pose(station, offset));
                (1..=30).map(f64::from).fold(first, |actor, time| {
                    actor.then_at(time, road.pose(station + speed * time, offset))
                })
            };
            match index % 10 {
                0 => Actor::standing(&id, ObjectClass::Car, 4.5, 1.8, road.pose(station, -1.0)),
                1 | 2 => moving(
                    ObjectClass::Pedestrian,
                    [0.6, 0.6],
                    if index % 10 == 1 { -4.0 } else { 7.0 },
                    1.4,
                ),
                3 => moving(ObjectClass::Car, [4.5, 1.8], 3.5, -12.0),
                n => Actor::standing(
                    &id,
                    ObjectClass::Unknown,
                    1.5,
                    1.0,
                    road.pose(station, if n % 2 == 0 { -4.5 } else { 7.5 }),
                ),
            }
        };
        scenario.objects = (0..count).map(actor).collect();
        Ok(Self(map, scenario))
    }

    /// A street with this many moving objects, all within 300 m: in turn a car ahead, one that comes the
    /// other way, a pedestrian on the pavement, and one who crosses.
    pub fn busy(count: usize) -> Result<Self> {
        let Self(map, mut scenario) = Self::avoidance(3, 3)?;
        let road = street(3);
        let actor = |index: usize| {
            let station = 50.0 + 250.0 * index as f64 / count as f64;
            let (class, [length, width], offset, [along, across]) = match index % 4 {
                0 => (ObjectClass::Car, [4.5, 1.8], 0.0, [7.0, 0.0]),
                1 => (ObjectClass::Car, [4.5, 1.8], 3.5, [-1.5, 0.0]),
                2 => (ObjectClass::Pedestrian, [0.6, 0.6], -4.0, [1.4, 0.0]),
                _ => (ObjectClass::Pedestrian, [0.6, 0.6], -3.0 - index as f64 / 2.0, [0.0, 1.2]),
            };
            let first = Actor::standing(
                &index.to_string(),
                class,
                length,
                width,
                road.pose(station, offset),
            );
            (1..=45).map(f64::from).fold(first, |actor, time| {
                actor.then_at(time, road.pose(station + along * time, offset + across * time))
            })
        };
        scenario.objects = (0..count).map(actor).collect();
        scenario.duration = 30.0;
        Ok(Self(map, scenario))
    }

    /// Waiting at a junction for 20 cars from both sides and 8 people on its crosswalk, none with a
    /// prediction, behind one car and against oncoming traffic, and then crossing it.
    pub fn junction() -> Result<Self> {
        let road = Road::new(3.5).beside(Side::Left, &[Strip::Oncoming(3.5)]).straight(80.0);
        let road = road.junction().crosswalk().straight(20.0).straight(200.0);
        let mut scenario = Scenario::new(road.pose(5.0, 0.0), 8.0, road.pose(290.0, 0.0));
        let mut add = |class, from: [f64; 2], to: [f64; 2], start: f64, seconds: f64| {
            let yaw = (to[1] - from[1]).atan2(to[0] - from[0]);
            let [from, to] = [from, to].map(|[x, y]| Pose::new(x, y, yaw));
            let (length, width) = if class == ObjectClass::Car { (4.5, 1.8) } else { (0.6, 0.6) };
            let id = scenario.objects.len().to_string();
            let mut actor = Actor::standing(&id, class, length, width, from);
            actor.track[0][0] = start;
            actor.from = Some(start);
            actor.until = Some(start + seconds);
            actor.prediction = Foresight::None;
            scenario.objects.push(actor.then_at(start + seconds, to));
        };
        for turn in (0..10).map(f64::from) {
            add(ObjectClass::Car, [91.75, -60.0], [91.75, 60.0], 2.0 * turn, 15.0);
            add(ObjectClass::Car, [88.25, 60.0], [88.25, -60.0], 2.0 * turn + 1.0, 15.0);
            add(ObjectClass::Car, [300.0, 3.5], [0.0, 3.5], 4.0 * turn - 20.0, 37.5);
        }
        for turn in (0..8).map(f64::from) {
            add(ObjectClass::Pedestrian, [82.0, -8.0], [82.0, 12.0], 2.0 * turn, 15.0);
        }
        add(ObjectClass::Car, [100.0, 0.0], [300.0, 0.0], 0.0, 50.0);
        scenario.duration = 45.0;
        Ok(Self(road.map()?, scenario))
    }

    /// The drives that the targets for a cycle are set on, each with its name.
    pub fn named() -> Result<Vec<(&'static str, Self)>> {
        Ok(vec![
            ("parked cars", Self::avoidance(2, 2)?),
            ("bus", Self::bus(5.8)?),
            ("blocked bus", Self::bus(3.5)?),
            ("busy junction", Self::junction()?),
            ("lane change in a dense stream", Self::changing(2000.0)?),
            ("50 moving objects", Self::busy(50)?),
        ])
    }

    /// A change to the next lane, on a route of this many metres, with a car every 25 m in that lane.
    pub fn changing(length: f64) -> Result<Self> {
        let road = Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)]);
        let road = (0..(length / 250.0) as usize).fold(road, |road, _| road.straight(250.0));
        let mut scenario = Scenario::new(road.pose(100.0, 0.0), 8.0, road.pose(length - 10.0, 3.5));
        scenario.route = Some([1].into_iter().chain(lanes_from(&road.map()?, 1)).collect());
        let car = |index: u32| {
            let station = 10.0 + 25.0 * f64::from(index);
            Actor::standing(&index.to_string(), ObjectClass::Car, 4.5, 1.8, road.pose(station, 3.5))
                .then_at(40.0, road.pose(station + 400.0, 3.5))
        };
        scenario.objects = (0..12).map(car).collect();
        scenario.duration = 40.0;
        Ok(Self(road.map()?, scenario))
    }

    /// The same, with this many points in both optimisers.
    #[must_use]
    pub fn with_horizon(mut self, points: usize) -> Self {
        self.1.params.mpt.num_points = points;
        self.1.params.elastic_band.num_points = points;
        self
    }

    /// Drives it once, keeping the planner's inputs.
    pub fn record(&self) -> Result<Recording> {
        let mut simulation = Simulation::new(&self.0, &self.1)?;
        let mut recording = Recording {
            planner: simulation.planner().clone(),
            approve_at: self.1.approve_at,
            inputs: Vec::new(),
        };
        while let Some(cycle) = simulation.step()? {
            recording.inputs.push((cycle.time, cycle.state, cycle.objects));
        }
        Ok(recording)
    }

    /// Every QP of the elastic band and of MPT, each with how far its horizon has moved on. The
    /// drive linearises once a cycle, so that none is missed.
    pub fn problems(mut self) -> Result<[Vec<(Problem, usize)>; 2]> {
        self.1.params.mpt.max_linearizations = 1;
        let mut simulation = Simulation::new(&self.0, &self.1)?;
        let mut problems = [Vec::new(), Vec::new()];
        let mut last = [0.0; 2];
        while let Some(cycle) = simulation.step()? {
            let starts = [cycle.plan.elastic_band.path.start(), cycle.plan.mpt.path.start()];
            for (index, problem) in simulation.planner().problems().into_iter().enumerate() {
                problems[index]
                    .push((problem.clone(), (starts[index] - last[index]).round() as usize));
            }
            last = starts;
        }
        Ok(problems)
    }
}

/// The lanelet on the left of `id`, and all that follow it.
fn lanes_from(map: &Map, id: Id) -> impl Iterator<Item = Id> {
    let first = map.neighbours(Lane::forward(id), Side::Left).first();
    std::iter::successors(first, |lane| map.successors(**lane).first()).map(|lane| lane.id)
}

/// A fresh planner, and what it was given in each cycle.
#[derive(Debug, Clone)]
pub struct Recording {
    planner: Planner,
    approve_at: Option<f64>,
    inputs: Vec<(f64, VehicleState, Vec<Object>)>,
}

impl Recording {
    /// How many cycles it has.
    pub fn cycles(&self) -> usize {
        self.inputs.len()
    }

    /// Each cycle's time, state and objects.
    pub fn inputs(&self) -> &[(f64, VehicleState, Vec<Object>)] {
        &self.inputs
    }

    /// The seconds that each cycle takes.
    pub fn replay(&self) -> Result<Vec<f64>> {
        let mut planner = self.planner.clone();
        self.timed(|input| planner.plan(input))
    }

    /// The same through a recorder, whose writer drops the bytes.
    pub fn replay_recorded(&self) -> Result<Vec<f64>> {
        let plain = &self.planner;
        let mut planner = Recorder::new(
            plain.map(),
            plain.route(),
            *plain.vehicle(),
            plain.params().clone(),
            std::io::sink(),
        )?;
        self.timed(|input| planner.plan(input))
    }

    fn timed(
        &self,
        mut plan: impl FnMut(&Input<'_>) -> std::result::Result<Plan, laneplan::Error>,
    ) -> Result<Vec<f64>> {
        let timed = self.inputs.iter().map(|(time, state, objects)| {
            let input = Input::new(*time, *state)
                .with_objects(objects)
                .with_approval(self.approve_at.is_some_and(|from| *time >= from));
            let started = Instant::now();
            black_box(plan(&input)?);
            Ok(started.elapsed().as_secs_f64())
        });
        timed.collect()
    }
}
