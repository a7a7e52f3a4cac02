//! Maps and routes.

use std::ffi::{CString, c_char};

use laneplan::lanelet_osm::{read, read_tiles};
use laneplan::{Map, Params, Route, Vehicle};
use laneplan_files::{read_dimensions, read_params, read_projection};

use crate::geometry::{LaneplanWaypoint, waypoint};
use crate::pointers::{array, create, free, place, shared, text, yaml};
use crate::status::{LaneplanStatus, Result, c_text, guarded};

/// A Lanelet2 map. Many planners may share one.
#[derive(Debug)]
pub struct LaneplanMap {
    pub(crate) map: Map,
    warnings: CString,
}

/// A way across a map.
#[derive(Debug)]
pub struct LaneplanRoute {
    pub(crate) route: Route,
}

/// The content of a file. It never grows.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanBytes {
    /// The first byte.
    pub data: *const u8,
    /// How many there are.
    pub length: usize,
}

/// Reads a map from one OSM file, or from the tiles of one. `projector_yaml` is the text of Autoware's
/// `map_projector_info.yaml`. If that is null, the frame is the file's own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_map_read(
    tiles: *const LaneplanBytes,
    tile_count: usize,
    projector_yaml: *const c_char,
    map: *mut *mut LaneplanMap,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers, and those within each tile.
    unsafe {
        create("map", map, || {
            let tiles = array("tiles", tiles, tile_count)?.iter();
            let tiles = tiles.map(|tile| array("data", tile.data, tile.length));
            LaneplanMap::read(&tiles.collect::<Result<Vec<_>>>()?, text(projector_yaml))
        })
    }
}

impl LaneplanMap {
    fn read(tiles: &[&[u8]], projector: &[u8]) -> Result<Self> {
        let projection =
            if projector.is_empty() { None } else { Some(read_projection(projector)?) };
        let loaded = match tiles {
            [only] => read(only, projection.as_ref()),
            _ => read_tiles(tiles, projection.as_ref()),
        }?;
        let lines: String = loaded.all_warnings().map(|warning| format!("{warning}\n")).collect();
        Ok(Self { map: loaded.map, warnings: c_text(lines) })
    }
}

/// What was left out of the map, or is not obeyed: one line each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_map_warnings(
    map: *const LaneplanMap,
    lines: *mut *const c_char,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    guarded(|| unsafe {
        place("lines", lines)?.write(shared("map", map)?.warnings.as_ptr());
        Ok(())
    })
}

/// Frees a map. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_map_free(map: *mut LaneplanMap) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    unsafe { free(map) }
}

/// Finds the shortest route. `params_yaml` is the text of a parameter file, or null for the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_route_find(
    map: *const LaneplanMap,
    start: *const LaneplanWaypoint,
    goal: *const LaneplanWaypoint,
    params_yaml: *const c_char,
    route: *mut *mut LaneplanRoute,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("route", route, || {
            let map = &shared("map", map)?.map;
            let params = params(params_yaml)?.route;
            let route =
                Route::shortest(map, waypoint("start", start)?, waypoint("goal", goal)?, &params)?;
            Ok(LaneplanRoute { route })
        })
    }
}

/// Takes the route through the lanelets with these ids, each of which follows the one before or lies
/// beside it. `params_yaml` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_route_through(
    map: *const LaneplanMap,
    lanelets: *const i64,
    lanelet_count: usize,
    start: *const LaneplanWaypoint,
    goal: *const LaneplanWaypoint,
    params_yaml: *const c_char,
    route: *mut *mut LaneplanRoute,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("route", route, || {
            let map = &shared("map", map)?.map;
            let lanelets = array("lanelets", lanelets, lanelet_count)?;
            let start = waypoint("start", start)?;
            let goal = waypoint("goal", goal)?;
            let route = Route::through(map, lanelets, start, goal, &params(params_yaml)?.route)?;
            Ok(LaneplanRoute { route })
        })
    }
}

/// Frees a route. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_route_free(route: *mut LaneplanRoute) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    unsafe { free(route) }
}

/// The defaults, with the keys of a parameter file.
pub(crate) unsafe fn params(text: *const c_char) -> Result<Params> {
    // SAFETY: The caller's text.
    unsafe { yaml("params_yaml", text, |text| read_params(text, &Params::default())) }
}

/// The default car, with the dimensions of a vehicle file.
pub(crate) unsafe fn vehicle(text: *const c_char) -> Result<Vehicle> {
    // SAFETY: The caller's text.
    unsafe { yaml("vehicle_yaml", text, read_dimensions) }
}
