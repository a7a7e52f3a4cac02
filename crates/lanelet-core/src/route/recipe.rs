//! How a route was asked for, so that it can be stored and made again.

use std::sync::Arc;

use crate::{Error, Id, Map, Route, RouteParams, Waypoint};

/// The call that made a route. With the `serde` feature it can be stored.
///
/// ```
/// # use lanelet_core::{Lanelet, LineString, Map, Route};
/// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
/// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75))], vec![])?;
/// let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
/// assert_eq!(route.recipe().route(&map)?, route);
/// # Ok::<(), lanelet_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RouteRecipe {
    query: Query,
    params: RouteParams,
    /// For one leg of that route, its index.
    leg: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Query {
    /// Without the lane changes that are `banned`.
    Shortest {
        start: Waypoint,
        goal: Waypoint,
        banned: Vec<(Id, Id)>,
    },
    Between {
        from: Id,
        to: Id,
    },
    Through {
        lanelets: Vec<Id>,
        start: Waypoint,
        goal: Waypoint,
    },
}

impl RouteRecipe {
    /// The same route, if `map` is the same map.
    ///
    /// # Errors
    /// As the constructor that made it.
    pub fn route(&self, map: &Map) -> Result<Route, Error> {
        let params = &self.params;
        let whole = match &self.query {
            Query::Shortest { start, goal, banned } => {
                Route::search(map, *start, *goal, banned, params)
            }
            Query::Between { from, to } => Route::between_lanelets(map, *from, *to, params),
            Query::Through { lanelets, start, goal } => {
                Route::through(map, lanelets, *start, *goal, params)
            }
        }?;
        let Some(leg) = self.leg else { return Ok(whole) };
        whole.legs().get(leg).cloned().ok_or(Error::GoalOffRoute)
    }
}

/// What a route and its legs were asked for with. Routes that are the same are equal, however they were.
#[derive(Debug, Clone)]
pub(super) struct Origin {
    asked: Arc<(Query, RouteParams)>,
    leg: Option<usize>,
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Origin {
    pub(super) fn new(query: Query, params: &RouteParams) -> Self {
        Self { asked: Arc::new((query, params.clone())), leg: None }
    }

    pub(super) fn of_leg(&self, leg: usize) -> Self {
        Self { leg: Some(leg), ..self.clone() }
    }

    pub(super) fn query(&self) -> &Query {
        &self.asked.0
    }

    pub(super) fn params(&self) -> &RouteParams {
        &self.asked.1
    }

    /// The goal of a whole route that was searched for, and so may go another way.
    pub(super) fn searched_goal(&self) -> Option<Waypoint> {
        match (self.query(), self.leg) {
            (Query::Shortest { goal, .. }, None) => Some(*goal),
            _ => None,
        }
    }
}

impl Route {
    /// How to make it again.
    pub fn recipe(&self) -> RouteRecipe {
        let (query, params) = (*self.origin.asked).clone();
        RouteRecipe { query, params, leg: self.origin.leg }
    }
}
