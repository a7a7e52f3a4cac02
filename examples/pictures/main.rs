//! Draws the picture in each core crate's README, from what that crate gives.
//!
//! `cargo run --example pictures -- crates` writes them in place.

mod canvas;
mod on_a_map;
mod parking;
mod with_no_map;

use std::path::PathBuf;

use canvas::Canvas;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: pictures FOLDER")?);
    let pictures: [(&str, Canvas); 9] = [
        ("lanelet-core", on_a_map::lanelet_core()?),
        ("drivable-area", on_a_map::drivable_area()?),
        ("avoidance", on_a_map::avoidance()?),
        ("no-drivable-lane", on_a_map::no_drivable_lane()?),
        ("shift-line", with_no_map::shift_line()?),
        ("elastic-band", with_no_map::elastic_band()?),
        ("freespace", parking::freespace()?),
        ("reversing", parking::reversing()?),
        ("mpt", with_no_map::mpt()?),
    ];
    for (name, canvas) in pictures {
        std::fs::create_dir_all(folder.join(name))?;
        canvas.save(&folder.join(name).join("picture.svg"))?;
    }
    Ok(())
}
