//! Who goes first where another lane meets the route.

use lanelet_core::{Id, Lane, Map, RegulatoryElement, RouteStep, Rule, Turn};
use path_core::{Path, PathPoint, Travel};

/// A way through a junction turns if it ends at over this sine to its start: 30°.
const TURNING: f64 = 0.5;

/// Who goes first: the vehicle, or those on an approach.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Precedence {
    Theirs,
    /// No rule says, so timing decides.
    Neither,
    Ours,
    /// The vehicle does, if it obeys this light of its own: they are held while that lets it in, and
    /// until it has left.
    OursByLight(Id),
    /// They do, until this light of the vehicle's turns red for this way, and theirs with it.
    TheirsUntilRed(Id, Turn),
}

/// What stands at the vehicle's entry to a junction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Control {
    Light(Id, Turn),
    AllWayStop,
    /// To stop or to give way.
    Sign,
    Nothing,
}

/// The route's way through one junction.
pub(super) struct Passage<'a> {
    pub map: &'a Map,
    pub steps: &'a [RouteStep],
    pub road: &'a Path,
    pub control: Control,
    pub entry: PathPoint,
    pub exit: PathPoint,
}

impl Passage<'_> {
    /// How the lanelet `id` enters the junction, in relation to the route.
    pub(super) fn bearing(&self, id: Id) -> Travel {
        let middle = self.map.middle(id);
        middle.map_or(Travel::Along, |middle| {
            Travel::of(middle.at(0.0).direction, self.entry.direction)
        })
    }

    pub(super) fn is_joined_by(&self, id: Id) -> bool {
        let after = self.map.successors(Lane::forward(id));
        self.steps
            .iter()
            .flat_map(|step| self.map.successors(step.lane))
            .any(|lane| after.contains(lane))
    }

    /// Whether the lanelet `id` has a line to wait at.
    pub(super) fn has_to_wait(&self, id: Id) -> bool {
        self.rules(id).any(|element| match &element.rule {
            Rule::RightOfWay { yielding, .. } | Rule::AllWayStop(yielding) => {
                yielding.contains(&id)
            }
            rule => matches!(rule, Rule::StopSign | Rule::GiveWaySign | Rule::TrafficLight),
        })
    }

    /// The lanelet `id` in the junction, and those that lead to it.
    fn way_to(&self, id: Id) -> Vec<Id> {
        let before = self.map.predecessors(Lane::forward(id)).iter().map(|lane| lane.id);
        before.chain([id]).collect()
    }

    /// The vehicle's light, and who goes first by a fallback element while that is out of order.
    pub(super) fn fallback(&self, id: Id) -> Option<(Id, Precedence)> {
        let Control::Light(light, _) = self.control else { return None };
        Some((light, self.by_element(&self.way_to(id), |element| element.is_fallback)?))
    }

    /// Between the route and the lanelet `id` in the junction.
    pub(super) fn precedence(&self, id: Id) -> Precedence {
        let theirs = self.way_to(id);
        let their_rules = || theirs.iter().flat_map(|&id| self.rules(id));
        let has_light = matches!(self.control, Control::Light(..));
        let by_element = self.by_element(&theirs, |element| !(has_light && element.is_fallback));
        if let Control::Light(light, turn) = self.control {
            let is_held = self.bearing(id) == Travel::Across
                && their_rules().any(|element| element.rule == Rule::TrafficLight)
                && their_rules().all(|element| element.id != light);
            if is_held || by_element == Some(Precedence::Ours) {
                return Precedence::OursByLight(light);
            }
            return match by_element.unwrap_or_else(|| self.by_turn(id)) {
                Precedence::Theirs => Precedence::TheirsUntilRed(light, turn),
                other => other,
            };
        }
        if self.control == Control::AllWayStop {
            return by_element.unwrap_or(Precedence::Neither);
        }
        let has_sign = self.control == Control::Sign;
        let they_have_sign =
            their_rules().any(|element| matches!(element.rule, Rule::StopSign | Rule::GiveWaySign));
        by_element.unwrap_or_else(|| match (has_sign, they_have_sign) {
            (true, false) => Precedence::Theirs,
            (false, true) => Precedence::Ours,
            _ => self.by_turn(id),
        })
    }

    /// Only the elements on the vehicle's own lanelets count: at a signalled junction, half the
    /// pairs yield to each other.
    fn by_element(
        &self,
        theirs: &[Id],
        counts: impl Fn(&RegulatoryElement) -> bool,
    ) -> Option<Precedence> {
        let has_theirs = |lanelets: &[Id]| theirs.iter().any(|id| lanelets.contains(id));
        let mut found = None;
        for own in self.steps.iter().map(|step| step.lane.id) {
            for element in self.rules(own).filter(|element| counts(element)) {
                let Rule::RightOfWay { priority, yielding } = &element.rule else { continue };
                if priority.contains(&own) && has_theirs(yielding) {
                    return Some(Precedence::Ours);
                }
                if yielding.contains(&own) && has_theirs(priority) {
                    found = Some(Precedence::Theirs);
                }
            }
        }
        found
    }

    /// A turn across oncoming traffic gives way to that.
    fn by_turn(&self, id: Id) -> Precedence {
        let Some(middle) = self.map.middle(id) else { return Precedence::Neither };
        if self.bearing(id) != Travel::Against {
            return Precedence::Neither;
        }
        let entry = middle.at(0.0);
        let exit = middle.at(middle.end());
        match (
            turns_across(&self.entry, &self.exit, &entry),
            turns_across(&entry, &exit, &self.entry),
        ) {
            (true, false) => Precedence::Theirs,
            (false, true) => Precedence::Ours,
            _ => Precedence::Neither,
        }
    }

    fn rules(&self, id: Id) -> impl Iterator<Item = &RegulatoryElement> {
        let ids = self.map.lanelet(id).into_iter().flat_map(|lanelet| &lanelet.regulatory_elements);
        ids.filter_map(|&id| self.map.regulatory_element(id))
    }
}

/// Whether the way from `entry` to `exit` turns to the side that `oncoming` is on.
fn turns_across(entry: &PathPoint, exit: &PathPoint, oncoming: &PathPoint) -> bool {
    let side = (entry.direction - oncoming.direction).perp(&(oncoming.position - entry.position));
    let is_u_turn = entry.direction.dot(&exit.direction) < 0.0;
    let to_side = if is_u_turn { exit.position - entry.position } else { exit.direction };
    entry.direction.perp(&to_side) * side.signum() > TURNING
}
