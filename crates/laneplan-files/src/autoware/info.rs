//! Autoware's own files: `vehicle_info.param.yaml` and `map_projector_info.yaml`.

use laneplan::Vehicle;
use laneplan::lanelet_osm::{Origin, Projection};
use serde::Deserialize;

use crate::Error;
use crate::yaml::{parse, text};

/// The scale of a transverse Mercator projection that states none.
const UTM_SCALE: f64 = 0.9996;

/// Reads a `vehicle_info.param.yaml`. All seven dimensions have to be there; other keys are ignored.
///
/// # Errors
/// If the file is not YAML, or a dimension is missing or out of range.
pub fn read_vehicle(bytes: &[u8]) -> Result<Vehicle, Error> {
    #[derive(Deserialize)]
    struct File {
        #[serde(rename = "/**")]
        every_node: Node,
    }
    #[derive(Deserialize)]
    struct Node {
        #[serde(rename = "ros__parameters")]
        parameters: Dimensions,
    }
    #[derive(Deserialize)]
    struct Dimensions {
        wheel_base: f64,
        wheel_tread: f64,
        front_overhang: f64,
        rear_overhang: f64,
        left_overhang: f64,
        right_overhang: f64,
        max_steer_angle: f64,
    }
    let read = parse::<File>(&text(bytes)?)?.every_node.parameters;
    let mut vehicle = Vehicle::default();
    vehicle.wheel_base = read.wheel_base;
    vehicle.wheel_tread = read.wheel_tread;
    vehicle.front_overhang = read.front_overhang;
    vehicle.rear_overhang = read.rear_overhang;
    vehicle.left_overhang = read.left_overhang;
    vehicle.right_overhang = read.right_overhang;
    vehicle.max_steer_angle = read.max_steer_angle;
    vehicle.validate().map_err(laneplan::Error::from)?;
    Ok(vehicle)
}

/// Reads a `map_projector_info.yaml`.
///
/// # Errors
/// If the file is not YAML, or its projector is unknown or lacks what it needs.
pub fn read_projection(bytes: &[u8]) -> Result<Projection, Error> {
    #[derive(Deserialize)]
    struct File {
        projector_type: String,
        mgrs_grid: Option<String>,
        map_origin: Option<MapOrigin>,
        scale_factor: Option<f64>,
    }
    #[derive(Deserialize)]
    struct MapOrigin {
        latitude: f64,
        longitude: f64,
    }
    let file: File = parse(&text(bytes)?)?;
    let kind = file.projector_type.trim();
    let missing = |key: &str| Error::at("projector_type", format!("{kind} needs `{key}`"));
    let origin = file
        .map_origin
        .map(|origin| Origin::new(origin.latitude, origin.longitude))
        .ok_or_else(|| missing("map_origin"));
    let projection = match kind.to_lowercase().as_str() {
        "local" => Projection::Local,
        "mgrs" => Projection::Mgrs(
            file.mgrs_grid.ok_or_else(|| missing("mgrs_grid"))?.trim().to_uppercase(),
        ),
        "localcartesianutm" => Projection::LocalCartesianUtm(origin?),
        "localcartesian" => Projection::LocalCartesian(origin?),
        "transversemercator" => {
            Projection::TransverseMercator(origin?, file.scale_factor.unwrap_or(UTM_SCALE))
        }
        _ => {
            let known = "Local, MGRS, LocalCartesianUTM, LocalCartesian or TransverseMercator";
            return Err(Error::at("projector_type", format!("`{kind:.40}` is not {known}")));
        }
    };
    projection.validate()?;
    Ok(projection)
}
