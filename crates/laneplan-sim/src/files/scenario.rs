//! Scenario files.

use std::fmt;

use laneplan::lanelet_core::Id;
use laneplan::{Params, Vehicle};
use laneplan_files::changed_params;
use laneplan_files::yaml::{is_blank, parse, text};
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::scenario::DEFAULT_DURATION;
use crate::{
    Actor, Error, Flaws, LightScript, NewGoal, NewParams, Place, PoseJump, RequestScript,
    SafetyDriver, Scenario, Start,
};

/// The version of the scenario format. A file that states none has this one.
const FORMAT_VERSION: u32 = 1;

/// A scenario, and the files that it names, relative to itself.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ScenarioFile {
    /// The map.
    pub map: String,
    /// A `vehicle_info.param.yaml`, to be read into the scenario's `vehicle`.
    pub vehicle: Option<String>,
    /// The rest.
    pub scenario: Scenario,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a scenario: keys such as `map`, `start` and `goal`")]
struct Layout<P> {
    format_version: Option<u32>,
    map: String,
    vehicle: Option<VehicleEntry>,
    start: Start,
    #[serde(skip_serializing_if = "Option::is_none")]
    goal: Option<Place>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parking_space: Option<Id>,
    #[serde(skip_serializing_if = "Option::is_none")]
    route: Option<Vec<Id>>,
    duration: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    approve_at: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_goals: Option<Vec<NewGoal>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lights: Option<Vec<LightScript>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    requests: Option<Vec<RequestScript>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flaws: Option<Flaws>,
    #[serde(skip_serializing_if = "Option::is_none")]
    approve_by_id: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lenient: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    safety_driver: Option<Vec<SafetyDriver>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pose_jumps: Option<Vec<PoseJump>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_params: Option<Vec<NewParams>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reroute_at: Option<Vec<f64>>,
    objects: Option<Vec<Actor>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    params: Option<P>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum VehicleEntry {
    File(String),
    Dimensions(Vehicle),
}

impl ScenarioFile {
    /// A file for `scenario`, which drives on the map at the path `map`.
    pub fn new(map: &str, scenario: Scenario) -> Self {
        Self { map: map.into(), vehicle: None, scenario }
    }

    /// Reads and validates a scenario. A key that the format does not have is an error.
    ///
    /// # Errors
    /// If the file is not YAML, a key is unknown or missing, or a value is out of range.
    pub fn read(bytes: &[u8]) -> Result<Self, Error> {
        let text = text(bytes)?;
        if is_blank(&text) {
            return Err(Error::Yaml("the file is empty at line 1".into()));
        }
        let layout = layout_of(&text)?;
        let (file, vehicle) = match layout.vehicle {
            Some(VehicleEntry::File(path)) => (Some(path), Vehicle::default()),
            Some(VehicleEntry::Dimensions(vehicle)) => (None, vehicle),
            None => (None, Vehicle::default()),
        };
        let Layout { map, start, goal, parking_space, route, approve_at, .. } = layout;
        let goal = match (goal, parking_space) {
            (Some(goal), None) => goal,
            (None, Some(_)) => Place { x: start.x, y: start.y, z: None, yaw: start.yaw },
            (None, None) => return Err(Error::Yaml("missing field `goal` at line 1".into())),
            (Some(_), Some(_)) => {
                return Err(Error::at(
                    "parking_space",
                    "it takes the place of `goal`, so give only one",
                ));
            }
        };
        let scenario = Scenario {
            vehicle,
            start,
            goal,
            parking_space,
            route,
            approve_at,
            duration: layout.duration.unwrap_or(DEFAULT_DURATION),
            objects: layout.objects.unwrap_or_default(),
            params: layout.params.unwrap_or_default(),
            lights: layout.lights.unwrap_or_default(),
            requests: layout.requests.unwrap_or_default(),
            new_goals: layout.new_goals.unwrap_or_default(),
            flaws: layout.flaws.unwrap_or_default(),
            approve_by_id: layout.approve_by_id.unwrap_or_default(),
            lenient: layout.lenient.unwrap_or_default(),
            safety_driver: layout.safety_driver.unwrap_or_default(),
            pose_jumps: layout.pose_jumps.unwrap_or_default(),
            new_params: layout.new_params.unwrap_or_default(),
            reroute_at: layout.reroute_at.unwrap_or_default(),
        };
        scenario.validate()?;
        Ok(Self { map, vehicle: file, scenario })
    }

    /// The file's text, with only those parameters that differ from their defaults.
    ///
    /// # Errors
    /// If a value has no form in YAML.
    pub fn to_yaml(&self) -> Result<String, Error> {
        let Scenario {
            vehicle,
            start,
            goal,
            parking_space,
            route,
            duration,
            approve_at,
            objects,
            params,
            lights,
            requests,
            new_goals,
            flaws,
            approve_by_id,
            lenient,
            safety_driver,
            pose_jumps,
            new_params,
            reroute_at,
        } = self.scenario.clone();
        let layout = Layout {
            format_version: Some(FORMAT_VERSION),
            map: self.map.clone(),
            vehicle: Some(
                self.vehicle.clone().map_or(VehicleEntry::Dimensions(vehicle), VehicleEntry::File),
            ),
            start,
            goal: parking_space.is_none().then_some(goal),
            parking_space,
            route,
            duration: Some(duration),
            approve_at,
            objects: Some(objects),
            new_goals: unless_default(new_goals),
            lights: unless_default(lights),
            requests: unless_default(requests),
            flaws: unless_default(flaws),
            approve_by_id: unless_default(approve_by_id),
            lenient: unless_default(lenient),
            safety_driver: unless_default(safety_driver),
            pose_jumps: unless_default(pose_jumps),
            new_params: unless_default(new_params),
            reroute_at: unless_default(reroute_at),
            params: changed_params(&params)?,
        };
        yaml_serde::to_string(&layout).map_err(|error| Error::Yaml(error.to_string()))
    }
}

/// A file of another version is reported as that, and not for the keys that this one lacks.
fn layout_of(text: &str) -> Result<Layout<Params>, Error> {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: Option<u32>,
    }
    let layout = parse::<Layout<Params>>(text);
    let version = match &layout {
        Ok(layout) => layout.format_version,
        Err(_) => parse::<Versioned>(text).ok().and_then(|file| file.format_version),
    };
    if let Some(version) = version
        && version != FORMAT_VERSION
    {
        let cause = format!("this release reads version {FORMAT_VERSION}, not {version}");
        return Err(Error::at("format_version", cause));
    }
    Ok(layout?)
}

fn unless_default<T: Default + PartialEq>(value: T) -> Option<T> {
    (value != T::default()).then_some(value)
}

/// By hand, because an untagged enum would hide which of a vehicle's keys is misspelt.
impl<'de> Deserialize<'de> for VehicleEntry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = VehicleEntry;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("the vehicle's dimensions, or the path of a vehicle_info.param.yaml")
            }

            fn visit_str<E: de::Error>(self, path: &str) -> Result<VehicleEntry, E> {
                Ok(VehicleEntry::File(path.into()))
            }

            fn visit_map<A: de::MapAccess<'de>>(
                self,
                entries: A,
            ) -> Result<VehicleEntry, A::Error> {
                Vehicle::deserialize(MapAccessDeserializer::new(entries))
                    .map(VehicleEntry::Dimensions)
            }
        }
        deserializer.deserialize_any(Either)
    }
}
