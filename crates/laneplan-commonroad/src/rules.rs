//! Signs and lights, and the turns that lights are for.

use std::collections::{BTreeMap, BTreeSet};

use laneplan_sim::LightScript;
use laneplan_sim::laneplan::Point;
use laneplan_sim::laneplan::lanelet_core::{Id, Lanelet, RegulatoryElement, Rule, Turn};
use laneplan_sim::laneplan::path_core::Side;

use crate::error::Error;
use crate::lights::script;
use crate::problem::Problem;
use crate::warnings::Warnings;
use crate::xml::Element;

/// The signs of a speed limit, in the schema's countries and in commonroad-io's.
const LIMITS: [&str; 10] =
    ["274", "274.1", "R2-1", "r301", "B14", "B31", "C43", "R15", "3.24", "Ρ-32"];
/// The limits of the signs that need no number, in m/s: a zone's, and a town's.
const IMPLIED: [(&str, f64); 2] = [("274.1", 30.0 / 3.6), ("310", 50.0 / 3.6)];
/// The signs that ask nothing: priority, which a lanelet has without one, the ends of limits.
const HARMLESS: [&str; 8] = ["301", "306", "308", "274.2", "278", "280", "282", "311"];

/// The file's signs and lights, and what the lanelets that have been read make of them.
pub(crate) struct Rules<'a> {
    signs: BTreeMap<Id, Element<'a>>,
    lights: BTreeMap<Id, Element<'a>>,
    turns: BTreeMap<Id, Turn>,
    elements: BTreeMap<Id, RegulatoryElement>,
    /// Each lanelet with an element that holds on it.
    holds: Vec<(Id, Id)>,
    /// Each lanelet with a sign or a light that it names.
    named: Vec<(Id, Id)>,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(root: Element<'a>) -> Result<Self, Error> {
        Ok(Self {
            signs: root.by_id("trafficSign")?,
            lights: root.by_id("trafficLight")?,
            turns: turns(root)?,
            elements: BTreeMap::new(),
            holds: Vec::new(),
            named: Vec::new(),
        })
    }

    /// Takes in the signs and lights that `element` names, and gives its lanelet its turn and its limit.
    pub(crate) fn read(
        &mut self,
        lanelet: &mut Lanelet,
        element: Element<'_>,
        warnings: &mut Warnings,
    ) -> Result<(), Error> {
        lanelet.turn_direction = self.turns.get(&lanelet.id).copied();
        let stop_line = element.find("stopLine");
        let mut line = stop_line.map_or(Ok(Vec::new()), Element::points)?;
        if line.len() < 2 {
            line = Side::BOTH
                .iter()
                .filter_map(|&side| lanelet.bound(side).xy().next_back())
                .collect();
        }

        for id in references(element, "trafficSignRef")? {
            self.named.push((lanelet.id, id));
            match self.signs.get(&id).copied() {
                Some(sign) => self.read_sign(sign, lanelet, &line, warnings)?,
                None => warnings.add("a lanelet names a sign that is missing", lanelet.id),
            }
        }
        for id in references(element, "trafficLightRef")? {
            self.named.push((lanelet.id, id));
            match self.lights.get(&id).copied() {
                Some(light) => {
                    let lanelets = self.governed(light, element)?;
                    if lanelets.is_empty() {
                        warnings.add(
                            "a light is for a direction that its lanelet does not lead to",
                            id,
                        );
                    }
                    self.put(id, Rule::TrafficLight, &line, &lanelets);
                }
                None => warnings.add("a lanelet names a light that is missing", lanelet.id),
            }
        }
        Ok(())
    }

    fn read_sign(
        &mut self,
        sign: Element<'_>,
        lanelet: &mut Lanelet,
        line: &[Point],
        warnings: &mut Warnings,
    ) -> Result<(), Error> {
        let id = sign.id()?;
        for part in sign.all("trafficSignElement") {
            let code = part.word("trafficSignID");
            // Counting the values marks each of them as read.
            let has_value = part.all("additionalValue").count() > 0;
            let limit = if has_value && LIMITS.contains(&code) {
                Some(part.number("additionalValue")?)
            } else {
                IMPLIED.iter().find(|(own, _)| *own == code).map(|&(_, speed)| speed)
            };
            match (code, limit) {
                (_, Some(limit)) => {
                    lanelet.speed_limit = Some(limit.min(lanelet.speed_limit.unwrap_or(limit)))
                }
                ("205" | "R1-2" | "r1", _) => self.put(id, Rule::GiveWaySign, line, &[lanelet.id]),
                ("206" | "R1-1" | "R1-3" | "r2", _) => {
                    self.put(id, Rule::StopSign, line, &[lanelet.id])
                }
                _ if HARMLESS.contains(&code) => {}
                _ => {
                    warnings.add(format!("traffic signs of the kind {code:.20} are not obeyed"), id)
                }
            }
        }
        Ok(())
    }

    /// The signs and lights that these lanelets name.
    pub(crate) fn named_by(&self) -> Vec<(Id, Id)> {
        self.named.clone()
    }

    /// The scripts of the lights that are in use.
    pub(crate) fn scripts(
        &self,
        problem: &Problem,
        warnings: &mut Warnings,
    ) -> Result<Vec<LightScript>, Error> {
        let is_used =
            |id: &Id| self.elements.get(id).is_some_and(|used| used.rule == Rule::TrafficLight);
        let used = self.lights.iter().filter(|light| is_used(light.0));
        used.map(|(&id, &light)| script(id, light, problem, warnings)).collect()
    }

    /// Lists each element on its lanelets, and returns them all.
    pub(crate) fn attach(
        self,
        lanelets: &mut BTreeMap<Id, Lanelet>,
        warnings: &mut Warnings,
    ) -> Vec<RegulatoryElement> {
        for (lanelet, element) in self.holds {
            if let Some(lanelet) = lanelets.get_mut(&lanelet) {
                lanelet.regulatory_elements.push(element);
            }
        }
        let named: BTreeSet<Id> = self.named.iter().map(|&(_, id)| id).collect();
        for (id, element) in self.signs.iter().chain(&self.lights) {
            if !named.contains(id) {
                warnings.add("signs and lights that no lanelet names are not obeyed", *id);
                element.skip();
            }
        }
        self.elements.into_values().collect()
    }

    fn put(&mut self, id: Id, rule: Rule, stop_line: &[Point], lanelets: &[Id]) {
        let element =
            self.elements.entry(id).or_insert(RegulatoryElement::new(id, rule.clone(), Vec::new()));
        if element.rule == Rule::GiveWaySign {
            element.rule = rule;
        }
        // A light that works comes before a sign.
        element.is_fallback = element.rule != Rule::TrafficLight;
        element.stop_lines.push(stop_line.to_vec());
        self.holds.extend(lanelets.iter().map(|&lanelet| (lanelet, id)));
    }

    /// The lanelet that names `light`; or for a light of some directions, its successors that go those ways.
    fn governed(&self, light: Element<'_>, lanelet: Element<'_>) -> Result<Vec<Id>, Error> {
        let direction = light.word("direction").to_lowercase();
        if matches!(&*direction, "" | "all") {
            return Ok(vec![lanelet.id()?]);
        }
        let mut successors: Vec<Id> =
            lanelet.all("successor").map(Element::id).collect::<Result<_, _>>()?;
        successors.retain(|next| {
            direction.contains(match self.turns.get(next) {
                Some(Turn::Left) => "left",
                Some(Turn::Right) => "right",
                _ => "straight",
            })
        });
        Ok(successors)
    }
}

/// The ids in the elements `name` of a lanelet and of its stop line.
fn references(lanelet: Element<'_>, name: &str) -> Result<BTreeSet<Id>, Error> {
    let parts = [lanelet].into_iter().chain(lanelet.find("stopLine"));
    parts.flat_map(|part| part.all(name)).map(Element::id).collect()
}

fn turns(root: Element<'_>) -> Result<BTreeMap<Id, Turn>, Error> {
    let successors = root
        .all("intersection")
        .flat_map(|junction| junction.all("incoming"))
        .flat_map(Element::children);
    let turns = successors.filter_map(|successor| match successor.name() {
        "successorsLeft" => Some((successor, Turn::Left)),
        "successorsStraight" => Some((successor, Turn::Straight)),
        "successorsRight" => Some((successor, Turn::Right)),
        _ => None,
    });
    turns.map(|(successor, turn)| Ok((successor.read().id()?, turn))).collect()
}
