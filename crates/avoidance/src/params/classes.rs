//! Parameters for each class of object.

use path_core::ObjectClass;

path_core::parameters! {
    /// What holds for one class of object. The default is that of a car.
    pub struct ClassParams {
        /// Whether objects of this class are passed.
        is_target: bool = true;
        /// Above this speed, in m/s, an object moves.
        moving_speed_threshold: f64 = 1.0, (0.0..=150.0);
        /// For how many seconds it has to move, or to stand, before it counts as doing so.
        moving_time_threshold: f64 = 1.0, (0.0..=600.0);
        /// The fraction by which the envelope's margin grows for a distant object.
        max_expand_ratio: f64 = 0.0, (0.0..=10.0);
        /// From the outline to the envelope, in metres.
        envelope_buffer_margin: f64 = 0.3, (0.0..=10.0);
        /// The part of the sideways gap to the envelope, in metres, that shrinks on a narrow road.
        avoid_margin_lateral: f64 = 1.0, (0.0..=10.0);
        /// The part that only a squeeze gives up.
        safety_buffer_lateral: f64 = 0.7, (0.0..=10.0);
        /// Metres before and after the envelope over which the full shift is held.
        safety_buffer_longitudinal: f64 = 0.0, (0.0..=100.0);
    }

    /// What holds for each class of object.
    pub struct TargetObject {
        /// Cars.
        car: ClassParams = ClassParams::default();
        /// Trucks.
        truck: ClassParams = ClassParams::default();
        /// Buses.
        bus: ClassParams = ClassParams::default();
        /// Trailers.
        trailer: ClassParams = ClassParams::default();
        /// Anything else.
        unknown: ClassParams = ClassParams::default();
        /// Motorcycles.
        #[cfg_attr(feature = "serde", serde(deserialize_with = "over_vulnerable"))]
        motorcycle: ClassParams = ClassParams::vulnerable();
        /// Bicycles.
        #[cfg_attr(feature = "serde", serde(deserialize_with = "over_vulnerable"))]
        bicycle: ClassParams = ClassParams::vulnerable();
        /// Pedestrians.
        #[cfg_attr(feature = "serde", serde(deserialize_with = "over_vulnerable"))]
        pedestrian: ClassParams = ClassParams::vulnerable();
        /// Up to this many metres away, an envelope's margin does not grow.
        lower_distance_for_polygon_expansion: f64 = 30.0, (0.0..=1000.0);
        /// From this many metres away, it has grown by `max_expand_ratio`.
        upper_distance_for_polygon_expansion: f64 = 100.0, (0.0..=1000.0);
    }
}

impl ClassParams {
    /// The wider margins for people: an envelope of 0.8 m, and buffers of 1 m.
    pub fn vulnerable() -> Self {
        Self {
            envelope_buffer_margin: 0.8,
            safety_buffer_lateral: 1.0,
            safety_buffer_longitudinal: 1.0,
            ..Self::default()
        }
    }
}

impl TargetObject {
    #[inline]
    pub(crate) fn of(&self, class: ObjectClass) -> &ClassParams {
        match class {
            ObjectClass::Car => &self.car,
            ObjectClass::Truck => &self.truck,
            ObjectClass::Bus => &self.bus,
            ObjectClass::Trailer => &self.trailer,
            ObjectClass::Motorcycle => &self.motorcycle,
            ObjectClass::Bicycle => &self.bicycle,
            ObjectClass::Pedestrian => &self.pedestrian,
            _ => &self.unknown,
        }
    }
}

/// Fills in missing keys from [`ClassParams::vulnerable`], so that changing one value for
/// pedestrians does not quietly give them a car's margins.
#[cfg(feature = "serde")]
fn over_vulnerable<'de, D: serde::Deserializer<'de>>(
    deserializer: D,
) -> Result<ClassParams, D::Error> {
    macro_rules! patch {
        ($($field:ident: $type:ty),*) => {{
            #[derive(serde::Deserialize)]
            #[serde(deny_unknown_fields)]
            struct Patch { $($field: Option<$type>),* }
            let patch: Patch = serde::Deserialize::deserialize(deserializer)?;
            let base = ClassParams::vulnerable();
            Ok(ClassParams { $($field: patch.$field.unwrap_or(base.$field)),* })
        }};
    }
    patch!(
        is_target: bool, moving_speed_threshold: f64, moving_time_threshold: f64,
        max_expand_ratio: f64, envelope_buffer_margin: f64, avoid_margin_lateral: f64,
        safety_buffer_lateral: f64, safety_buffer_longitudinal: f64
    )
}

impl TargetObject {
    /// The envelope's margin for an object `distance` away.
    pub(crate) fn envelope_margin(&self, class: &ClassParams, distance: f64) -> f64 {
        let lower = self.lower_distance_for_polygon_expansion;
        let upper = self.upper_distance_for_polygon_expansion;
        let share = ((distance - lower) / (upper - lower).max(1e-9)).clamp(0.0, 1.0);
        class.envelope_buffer_margin * (1.0 + class.max_expand_ratio * share)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_margin_grows_with_distance() {
        let class = ClassParams { max_expand_ratio: 0.5, ..ClassParams::default() };
        let margins = [10.0, 65.0, 200.0]
            .map(|distance| TargetObject::default().envelope_margin(&class, distance));
        approx::assert_abs_diff_eq!(margins[..], [0.3, 0.375, 0.45], epsilon = 1e-9);
    }
}
