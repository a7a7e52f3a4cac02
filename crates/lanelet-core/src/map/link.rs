//! Links that a map states, for formats whose lanelets need not touch exactly.

use path_core::Side;

use crate::{Error, Id, Lane, Map};

/// How a lanelet, driven forwards, is connected to a second.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Link {
    /// The second follows it.
    Follows(Id, Id),
    /// The second lies on this side of it, and runs the same way.
    Beside(Id, Side, Id),
    /// The second lies on this side of it, and runs the other way.
    Oncoming(Id, Side, Id),
}

impl Map {
    /// The same map with `links` on top of those that follow from its geometry. A link to or from
    /// a lanelet that is not for vehicles has no effect.
    ///
    /// # Errors
    /// If a link names a lanelet that the map lacks.
    pub fn with_links(mut self, links: &[Link]) -> Result<Self, Error> {
        let mut all = self.links.to_vec();
        let add = |list: &mut Vec<Lane>, id: Id| {
            if !list.contains(&Lane::forward(id)) {
                list.push(Lane::forward(id));
            }
        };
        for &link in links {
            let (Link::Follows(from, to) | Link::Beside(from, _, to) | Link::Oncoming(from, _, to)) =
                link;
            let node = |id: Id| self.node(Lane::forward(id)).ok_or(Error::UnknownLanelet(id));
            let one = node(from)?;
            let other = node(to)?;
            match link {
                _ if from == to
                    || !self.lane_at(one).is_drivable()
                    || !self.lane_at(other).is_drivable() => {}
                Link::Follows(..) => {
                    add(&mut all[one.index()].successors, to);
                    add(&mut all[other.index()].predecessors, from);
                }
                Link::Beside(_, side, _) => add(&mut all[one.index()].neighbours[side], to),
                Link::Oncoming(_, side, _) => add(&mut all[one.index()].oncoming[side], to),
            }
        }
        self.links = all.into();
        self.stated = [&self.stated, links].concat().into();
        self.graph = self.routing_graph().into();
        Ok(self)
    }
}
