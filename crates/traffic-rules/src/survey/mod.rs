//! Where along a route each rule applies, worked out once.

pub(crate) mod approach;
pub(crate) mod area;
mod elements;
pub(crate) mod feature;
mod junctions;
mod levels;
mod overlaps;
pub(crate) mod precedence;

use std::ops::Range;

use lanelet_core::{Id, Map, Route};

use crate::survey::feature::Feature;

#[derive(Debug, Clone, Default)]
pub(crate) struct Survey {
    /// In order of their start.
    features: Vec<Feature>,
    /// No feature is longer than this.
    longest: f64,
    /// The elements on the route that no rule obeys.
    pub ignored: Vec<Id>,
}

impl Survey {
    pub(crate) fn new(map: &Map, route: &Route) -> Self {
        let (mut features, ignored) = elements::along(map, route);
        features.sort_by(|a, b| a.stations.start.total_cmp(&b.stations.start));
        let junctions = junctions::along(map, route, &features);
        features.extend(junctions.into_iter().chain(overlaps::along(map, route)));
        features.sort_by(|a, b| a.stations.start.total_cmp(&b.stations.start));
        let longest =
            features.iter().map(|f| f.stations.end - f.stations.start).fold(0.0, f64::max);
        Self { features, longest, ignored }
    }

    /// The features that reach into `stations`.
    pub(crate) fn within(&self, stations: Range<f64>) -> impl Iterator<Item = &Feature> + Clone {
        let first =
            self.features.partition_point(|f| f.stations.start < stations.start - self.longest);
        let near =
            self.features[first..].iter().take_while(move |f| f.stations.start <= stations.end);
        near.filter(move |f| f.stations.end >= stations.start)
    }
}
