//! Setting up and measuring drives.

use std::f64::consts::PI;

use laneplan::lanelet_core::{Id, RegulatoryElement, Rule, Turn};
use laneplan::path_core::Side;
use laneplan::shift_line::ShiftLine;
use laneplan::{Map, ObjectClass, Planner, Point, Pose, StopReason};
use laneplan_sim::{Actor, Cycle, Driver, LightScript, Road, Scenario, Simulation, Strip, sweep};

/// A road and a drive along it.
#[derive(Clone)]
pub(crate) struct Scene {
    pub road: Road,
    pub scenario: Scenario,
    /// What the road builder cannot put on a lanelet.
    rules: Vec<(Id, RegulatoryElement)>,
    turns: Vec<(Id, Turn)>,
}

/// The corners of a square of 6 m.
pub(crate) fn square(x: f64, y: f64) -> Vec<Point> {
    [(-3.0, -3.0), (3.0, -3.0), (3.0, 3.0), (-3.0, 3.0)]
        .map(|(a, b)| Point::new(x + a, y + b))
        .into()
}

/// A 3.5 m lane with an oncoming one on its left.
pub(crate) fn two_way() -> Road {
    Road::new(3.5).beside(Side::Left, &[Strip::Oncoming(3.5)])
}

/// A 3.5 m lane with another on `side`.
pub(crate) fn two_lanes(side: Side, limit: f64) -> Road {
    Road::new(3.5).speed_limit(limit).beside(side, &[Strip::Lane(3.5)])
}

impl Scene {
    /// From 8 m along `road` at 8 m/s, to 14 m before its end.
    pub(crate) fn on(road: Road) -> Self {
        let mut scenario =
            Scenario::new(road.pose(8.0, 0.0), 8.0, road.pose(road.length() - 14.0, 0.0));
        scenario.route = Some(road.lanelets());
        scenario.duration = 90.0;
        Self { road, scenario, rules: Vec::new(), turns: Vec::new() }
    }

    /// A car parked at the right kerb, 120 m along a straight two-way street.
    pub(crate) fn parked() -> Self {
        Self::on(two_way().straight(240.0)).car(120.0, -0.9)
    }

    pub(crate) fn thing(
        mut self,
        class: ObjectClass,
        [length, width]: [f64; 2],
        station: f64,
        offset: f64,
    ) -> Self {
        let id = self.scenario.objects.len().to_string();
        self.scenario.objects.push(Actor::standing(
            &id,
            class,
            length,
            width,
            self.road.pose(station, offset),
        ));
        self
    }

    pub(crate) fn car(self, station: f64, offset: f64) -> Self {
        self.thing(ObjectClass::Car, [4.5, 1.8], station, offset)
    }

    /// A car that drives for `time` seconds and vanishes; backwards if `speed` is negative.
    pub(crate) fn mover(self, station: f64, offset: f64, speed: f64, time: f64) -> Self {
        let road = self.road.clone();
        self.car(station, offset).last(|actor| {
            let row = |step: u32| {
                let t = time * f64::from(step) / 40.0;
                let pose = road.pose(station + speed * time * f64::from(step) / 40.0, offset);
                [t, pose.x, pose.y, pose.yaw + if speed < 0.0 { PI } else { 0.0 }]
            };
            actor.track = (0..=40).map(row).collect();
            actor.until = Some(time);
        })
    }

    /// An object at `[x, y]` that sets off along the y axis at the time `start`, and goes well across.
    pub(crate) fn crosser(
        self,
        class: ObjectClass,
        [x, y]: [f64; 2],
        speed: f64,
        start: f64,
    ) -> Self {
        let size = if class.is_person() { [0.5, 0.5] } else { [4.5, 1.8] };
        let yaw = PI / 2.0 * speed.signum();
        let time = (y / speed).abs() + 8.0;
        self.thing(class, size, 0.0, 0.0).last(|actor| {
            actor.track = vec![[start, x, y, yaw], [start + time, x, y + speed * time, yaw]]
        })
    }

    /// A car whose driver reacts, from `start` metres along the lanelets of `route`.
    pub(crate) fn driver(self, route: &[Id], start: f64, speed: f64) -> Self {
        let mut driver = Driver::default();
        driver.start = start;
        driver.speed = speed;
        self.car(0.0, 0.0).last(|actor| *actor = actor.clone().driven(route.to_vec(), driver))
    }

    /// A car that stands at the end of `lanelet`.
    pub(crate) fn waiting_at(self, lanelet: Id) -> Self {
        let middle = self.map().middle(lanelet).unwrap().clone();
        let Pose { x, y, yaw, .. } = middle.at(middle.end() - 3.0).pose();
        self.car(0.0, 0.0).last(|actor| actor.track = vec![[0.0, x, y, yaw]])
    }

    pub(crate) fn shaped(self, class: ObjectClass, [length, width]: [f64; 2]) -> Self {
        self.last(|actor| (actor.class, actor.length, actor.width) = (class, length, width))
    }

    /// Scripts the road's first light.
    pub(crate) fn light(mut self, phases: &[(f64, &str)]) -> Self {
        self.scenario.lights.push(LightScript::new(self.map().regulatory_elements()[0].id, phases));
        self
    }

    /// Puts `rule` on `lanelet`. Equal rules are one element.
    pub(crate) fn rule(mut self, lanelet: Id, rule: Rule, stop_lines: Vec<Vec<Point>>) -> Self {
        let index =
            self.rules.iter().position(|known| known.1.rule == rule).unwrap_or(self.rules.len());
        self.rules.push((lanelet, RegulatoryElement::new(900_000 + index as Id, rule, stop_lines)));
        self
    }

    pub(crate) fn turn(mut self, lanelet: Id, turn: Turn) -> Self {
        self.turns.push((lanelet, turn));
        self
    }

    pub(crate) fn lanelet_at(&self, x: f64, y: f64) -> Id {
        self.map().lanelets_near(Point::new(x, y), 0.0)[0].id
    }

    pub(crate) fn map(&self) -> Map {
        let map = self.road.map().unwrap();
        let mut lanelets = map.lanelets().to_vec();
        let mut elements = map.regulatory_elements().to_vec();
        for lanelet in &mut lanelets {
            let rules = self.rules.iter().filter(|rule| rule.0 == lanelet.id);
            lanelet.regulatory_elements.extend(rules.map(|rule| rule.1.id));
            lanelet.turn_direction =
                self.turns.iter().find(|turn| turn.0 == lanelet.id).map(|turn| turn.1);
        }
        elements.extend(self.rules.iter().map(|rule| rule.1.clone()));
        elements.dedup();
        Map::new(lanelets, map.polygons().to_vec())
            .unwrap()
            .with_regulatory_elements(elements)
            .unwrap()
    }

    /// Sets the goal, and leaves the route to the search.
    pub(crate) fn to(mut self, station: f64, offset: f64) -> Self {
        let goal = &mut self.scenario.goal;
        let Pose { x, y, yaw, .. } = self.road.pose(station, offset);
        goal.x = x;
        goal.y = y;
        goal.yaw = yaw;
        self.scenario.route = None;
        self
    }

    /// Changes the object that was added last.
    pub(crate) fn last(mut self, change: impl Fn(&mut Actor)) -> Self {
        change(self.scenario.objects.last_mut().unwrap());
        self
    }

    pub(crate) fn from(mut self, station: f64, offset: f64, speed: f64) -> Self {
        let start = &mut self.scenario.start;
        let Pose { x, y, yaw, .. } = self.road.pose(station, offset);
        start.x = x;
        start.y = y;
        start.yaw = yaw;
        start.speed = speed;
        self
    }

    pub(crate) fn lasting(mut self, duration: f64) -> Self {
        self.scenario.duration = duration;
        self
    }

    /// Sets a parameter, as `mpt.weight.lat_error_weight: 2`. Several are separated by `; `.
    pub(crate) fn set(mut self, settings: &str) -> Self {
        for (key, value) in settings.split("; ").filter_map(|setting| setting.split_once(": ")) {
            let yaml = key
                .rsplit('.')
                .fold(value.to_owned(), |inner, name| format!("{{{name}: {inner}}}"));
            self.scenario.params =
                laneplan_sim::files::read_params(yaml.as_bytes(), &self.scenario.params).unwrap();
        }
        self
    }

    /// Changes the scenario.
    pub(crate) fn with(mut self, change: impl FnOnce(&mut Scenario)) -> Self {
        change(&mut self.scenario);
        self
    }

    /// A planner for it, with no simulation.
    pub(crate) fn planner(&self) -> Planner {
        Simulation::new(&self.map(), &self.scenario).unwrap().planner().clone()
    }

    pub(crate) fn bus(mut self) -> Self {
        let bus = &mut self.scenario.vehicle;
        bus.wheel_base = 5.5;
        bus.wheel_tread = 2.2;
        bus.front_overhang = 2.5;
        bus.rear_overhang = 3.0;
        self
    }

    pub(crate) fn run(&self) -> Run {
        let mut simulation = Simulation::new(&self.map(), &self.scenario).unwrap();
        let cycles: Vec<Cycle> = std::iter::from_fn(|| simulation.step().unwrap()).collect();
        for Cycle { plan, time, .. } in &cycles {
            let of_rules = plan.avoidance.misuse.or(plan.no_drivable_lane.misuse);
            assert_eq!(
                of_rules.or(plan.elastic_band.misuse).or(plan.mpt.misuse),
                None,
                "at {time} s"
            );
        }
        let mut scene = self.clone();
        scene.scenario.objects = simulation.objects().to_vec();
        Run { cycles, has_arrived: simulation.has_arrived(), scene }
    }

    /// Drives it under the independent judge, who has to find nothing. Returns whether it arrived.
    pub(crate) fn judged(&self) -> bool {
        let judgement = sweep::judge(&self.map(), &self.scenario, false).unwrap();
        assert_eq!((judgement.fault, judgement.fallbacks), (None, 0));
        judgement.has_arrived
    }
}

pub(crate) struct Run {
    pub cycles: Vec<Cycle>,
    pub has_arrived: bool,
    pub scene: Scene,
}

impl Run {
    pub(crate) fn end(&self) -> &Cycle {
        self.cycles.last().unwrap()
    }

    pub(crate) fn most(&self, value: impl Fn(&Cycle) -> f64) -> f64 {
        self.cycles.iter().map(value).fold(f64::MIN, f64::max)
    }

    pub(crate) fn count(&self, holds: impl Fn(&Cycle) -> bool) -> f64 {
        self.cycles.iter().filter(|cycle| holds(cycle)).count() as f64
    }

    /// The vehicle's offset from the lane's middle in a cycle.
    pub(crate) fn offset(&self, cycle: &Cycle) -> f64 {
        let middle = self.scene.road.pose(cycle.plan.station, 0.0);
        middle.direction().perp(&(cycle.state.pose.position() - middle.position()))
    }

    /// The first cycle at or past `station`.
    pub(crate) fn at(&self, station: f64) -> &Cycle {
        self.cycles.iter().find(|cycle| cycle.plan.station >= station).unwrap_or(self.end())
    }

    /// The line with this index, in the first plan that has lines.
    pub(crate) fn line(&self, index: usize) -> Option<ShiftLine> {
        self.cycles
            .iter()
            .find(|cycle| !cycle.plan.avoidance.lines.is_empty())?
            .plan
            .avoidance
            .lines
            .get(index)
            .copied()
    }

    pub(crate) fn reason(&self) -> Option<StopReason> {
        self.end().plan.trajectory.stop.map(|stop| stop.reason)
    }

    pub(crate) fn least_gap(&self) -> f64 {
        let Scenario { vehicle, objects, .. } = &self.scene.scenario;
        -self.most(|cycle| {
            let body = vehicle.footprint(cycle.state.pose.position(), cycle.state.pose.direction());
            -objects
                .iter()
                .filter_map(|actor| actor.truth(0, cycle.time))
                .map(|object| body.distance(&object.outline()))
                .fold(1e3, f64::min)
        })
    }

    /// The hardest braking or cornering from `time` on, in m/s².
    pub(crate) fn harshest_from(&self, time: f64) -> f64 {
        let pairs = self.cycles.windows(2).filter(|pair| pair[0].time >= time);
        let harshness = pairs.map(|pair| {
            let before = pair[0].state;
            let now = pair[1].state;
            let turn = (now.pose.yaw - before.pose.yaw).abs();
            10.0 * (before.speed - now.speed).max(turn * now.speed)
        });
        harshness.fold(0.0, f64::max)
    }

    /// The largest change of `value` in a second, from one cycle to the next.
    pub(crate) fn steepest(&self, value: impl Fn(&Cycle) -> f64) -> f64 {
        self.cycles
            .windows(2)
            .map(|pair| (value(&pair[1]) - value(&pair[0])) * 10.0)
            .fold(0.0, f64::max)
    }
}
