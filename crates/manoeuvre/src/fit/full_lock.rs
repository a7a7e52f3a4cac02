//! Pulling out from too close behind a target for any ordinary shift: the wheels are turned while
//! the vehicle stands, so the nose swings out from the first centimetre.

use path_core::SpeedLimit;
use shift_line::ShiftLine;

use crate::commit::commitment::Commitment;
use crate::obstacle::Obstacle;
use crate::scene::Scene;

/// The share of the steering that the line takes. The rest is left to the optimiser.
const STEERING_SHARE: f64 = 0.8;
/// The share of the line over which the curvature builds up, or changes its sign.
const RAMP: f64 = 0.01;

#[doc(hidden)]
impl Commitment {
    /// A line from the standing vehicle's pose to beside `target`, if it keeps a squeeze's gaps.
    pub fn at_full_lock(
        scene: &Scene<'_>,
        target: &Obstacle,
        obstacles: &[Obstacle],
    ) -> Option<Self> {
        let (from, to) = (scene.lateral.offset, target.pass?.need.max(0.0) * target.away());
        let curvature = STEERING_SHARE * scene.vehicle.max_curvature();
        // A vehicle that points at the kerb first has to come level.
        let start = scene.station + (-scene.lateral.slope * target.away()).max(0.0) / curvature;
        let stations = start..start + (2.0 * (to - from).abs() / curvature / (0.5 - RAMP)).sqrt();
        let line = ShiftLine::new(stations.clone(), from, to)
            .ok()?
            .with_acceleration_limit(1.0, curvature)
            .ok()?;
        let mut plan = Self::holding(from)?;
        plan.shifter.push(line).ok()?;
        let speed = scene.rules.shape.longitudinal.min_sharp_avoidance_speed;
        plan.limits.push(SpeedLimit::new(scene.station..stations.end, speed));
        let is_clear = scene.keeps_clear(&plan.shifter, &stations, obstacles, |o| {
            o.pass.is_some() && o.side == target.side
        });
        (is_clear && scene.stays_on_road(&plan.shifter, &stations, None)).then_some(plan)
    }
}
