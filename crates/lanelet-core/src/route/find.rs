//! The ways to ask for a route: between poses, between lanelets, or through given lanelets.

use path_core::check::Validate;

use crate::map::matching::{Match, best};
use crate::route::recipe::{Origin, Query};
use crate::route::search::{Choice, directions, follow, shortest};
use crate::{Error, Id, Lane, Map, Route, RouteParams, Waypoint};

/// Lane changes with too little room that are ruled out before the search gives up.
const MOST_BANS: usize = 8;

impl Route {
    /// The shortest route between two poses, with as few lane changes as pay. Either may lie on a shoulder.
    ///
    /// ```
    /// use lanelet_core::path_core::Pose;
    /// use lanelet_core::{Lanelet, LineString, Map, Route};
    ///
    /// let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
    /// let start = Pose::new(10.0, 0.0, 0.0);
    /// let goal = Pose::new(200.0, 0.0, 0.0);
    /// let route = Route::shortest(&map, start, goal, &Default::default())?;
    /// assert_eq!((route.goal() - route.start()).round(), 190.0);
    /// assert!(Route::shortest(&map, goal, start, &Default::default()).is_err(), "the lane is one-way");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a pose is off the map, or the goal cannot be reached: the error says whether there is no
    /// way at all, only one across a solid line, or only one with too short a stretch to change in.
    pub fn shortest(
        map: &Map,
        start: impl Into<Waypoint>,
        goal: impl Into<Waypoint>,
        params: &RouteParams,
    ) -> Result<Self, Error> {
        Self::search(map, start.into(), goal.into(), &[], params)
    }

    /// The shortest route from `start` to this one's goal.
    ///
    /// # Errors
    /// As [`Route::shortest`].
    pub fn resumed_from(
        &self,
        map: &Map,
        start: impl Into<Waypoint>,
        params: &RouteParams,
    ) -> Result<Self, Error> {
        let last = self.legs().last().unwrap_or(self);
        let mut end = last.line.at(last.goal);
        end.position = end.beside(last.goal_offset);
        Self::shortest(map, start, self.origin.searched_goal().unwrap_or(end.pose().into()), params)
    }

    /// Another way from `start` to the goal, with no change out of the lane of the leg `leg`. `None`
    /// if the map has none, or this route did not come from [`Route::shortest`].
    pub fn detour(
        &self,
        map: &Map,
        leg: usize,
        start: Waypoint,
        params: &RouteParams,
    ) -> Option<Self> {
        let leg = self.legs().get(leg)?;
        let side = leg.change()?.side;
        let mut banned = Vec::new();
        for step in leg.steps() {
            banned
                .extend(map.neighbours(step.lane, side).iter().map(|next| (step.lane.id, next.id)));
        }
        Self::search(map, start, self.origin.searched_goal()?, &banned, params).ok()
    }

    /// The shortest route with none of the `banned` lane changes.
    pub(super) fn search(
        map: &Map,
        start: Waypoint,
        goal: Waypoint,
        banned: &[(Id, Id)],
        params: &RouteParams,
    ) -> Result<Self, Error> {
        let origin = Origin::new(Query::Shortest { start, goal, banned: banned.into() }, params);
        Self::with_lots(map, start, goal, banned, &origin)
    }

    pub(super) fn on_lanes(
        map: &Map,
        start: Waypoint,
        goal: Waypoint,
        banned: &[(Id, Id)],
        origin: &Origin,
    ) -> Result<Self, Error> {
        let params = origin.params();
        let mut banned = banned.to_vec();
        let (starts, goals) = matches(map, start, goal, params)?;
        let starts = best(starts);
        let goals = best(goals);
        let mut first = None;
        for _ in 0..=MOST_BANS {
            let choice = shortest(map, &starts, &goals, &banned, params);
            match Self::new(
                map,
                &choice.map_err(|error| first.take().unwrap_or(error))?,
                Some((start, goal)),
                origin,
            ) {
                Err(error @ Error::StretchTooShort { from, to, .. }) => {
                    banned.push((from, to));
                    first.get_or_insert(error);
                }
                result => return result,
            }
        }
        Err(first.unwrap_or(Error::NotConnected))
    }

    /// The shortest route from the start of one lanelet to the end of another.
    ///
    /// # Errors
    /// If the map lacks either, a parameter is out of range, or no way leads from one to the other.
    pub fn between_lanelets(
        map: &Map,
        from: Id,
        to: Id,
        params: &RouteParams,
    ) -> Result<Self, Error> {
        params.check()?;
        let ends = |id: Id, progress: f64| -> Result<Vec<Match>, Error> {
            let at = |lane: Lane| Match { lane, progress, distance: 0.0, heading_error: 0.0 };
            Ok(directions(map, id)?.into_iter().map(at).collect())
        };
        let exact = RouteParams { goal_tolerance: -f64::EPSILON, ..params.clone() };
        Self::new(
            map,
            &shortest(map, &ends(from, 0.0)?, &ends(to, 1.0)?, &[], &exact)?,
            None,
            &Origin::new(Query::Between { from, to }, params),
        )
    }

    /// The route through the given lanelets, each of which follows the one before or lies beside it.
    /// A step sideways names the lane to end up in, not the place of the change.
    /// Where it passes a pose more than once, the start is the first time and the goal the last.
    ///
    /// ```
    /// # use lanelet_core::{Lanelet, LineString, Map, Route};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
    /// use lanelet_core::path_core::Pose;
    ///
    /// let start = Pose::new(10.0, 0.0, 0.0);
    /// let goal = Pose::new(200.0, 0.0, 0.0);
    /// assert_eq!(Route::through(&map, &[1], start, goal, &Default::default())?.steps().len(), 1);
    /// assert!(Route::through(&map, &[2], start, goal, &Default::default()).is_err(), "that is the next lane");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a lanelet is missing or does not follow the one before, or a pose is not on them.
    pub fn through(
        map: &Map,
        lanelets: &[Id],
        start: impl Into<Waypoint>,
        goal: impl Into<Waypoint>,
        params: &RouteParams,
    ) -> Result<Self, Error> {
        let start = start.into();
        let goal = goal.into();
        let ways = follow(map, lanelets)?;
        let (starts, goals) = matches(map, start, goal, params)?;
        let started =
            ways.into_iter().find_map(|lanes| Some((*places(&lanes, &starts).first()?, lanes)));
        let (first, lanes) = started.ok_or(Error::StartOffRoute)?;
        let last = *places(&lanes, &goals).last().ok_or(Error::GoalOffRoute)?;
        let route = Self::new(
            map,
            &Choice { lanes, start: first, goal: last, is_given: true },
            Some((start, goal)),
            &Origin::new(Query::Through { lanelets: lanelets.into(), start, goal }, params),
        )?;
        if route.goal < route.start - params.goal_tolerance {
            return Err(Error::GoalOffRoute);
        }
        Ok(route)
    }
}

fn matches(
    map: &Map,
    start: Waypoint,
    goal: Waypoint,
    params: &RouteParams,
) -> Result<(Vec<Match>, Vec<Match>), Error> {
    params.check()?;
    let on_map = |waypoint: Waypoint, error: Error| {
        waypoint.validate()?;
        let found = map.matches_or_beside(waypoint);
        if found.is_empty() { Err(error) } else { Ok(found) }
    };
    Ok((on_map(start, Error::StartOffMap)?, on_map(goal, Error::GoalOffMap)?))
}

/// Where on `lanes` the best of the matches lie, in order.
fn places(lanes: &[Lane], found: &[Match]) -> Vec<(usize, f64)> {
    let mut found = best(found.iter().filter(|pass| lanes.contains(&pass.lane)).copied().collect());
    found.sort_by(|a, b| a.progress.total_cmp(&b.progress));
    let on = |(index, lane): (usize, &Lane)| {
        let lane = *lane;
        found.iter().filter(move |pass| pass.lane == lane).map(move |pass| (index, pass.progress))
    };
    lanes.iter().enumerate().flat_map(on).collect()
}
