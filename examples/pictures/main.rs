//! Draws the picture in each core crate's README and the manual's figures, from what the crates give.
//!
//! `cargo run --example pictures -- crates docs/figures` writes them in place.

mod canvas;
mod figures;
mod on_a_map;
mod parking;
mod with_no_map;

use std::path::Path;

use canvas::Canvas;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let mut folders = std::env::args_os().skip(1);
    let crates = folders.next().ok_or("usage: pictures CRATES_FOLDER [FIGURES_FOLDER]")?;
    write_pictures(Path::new(&crates))?;
    if let Some(figures) = folders.next() {
        write_figures(Path::new(&figures))?;
    }
    Ok(())
}

fn write_pictures(folder: &Path) -> Result<()> {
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

fn write_figures(folder: &Path) -> Result<()> {
    let figures = [
        ("envelopes.svg", figures::envelopes()?),
        ("shift-lines.svg", figures::shift_lines()?),
        ("drivable-area.svg", figures::drivable_area()?),
        ("station-time.svg", figures::station_time()?),
        ("selector.svg", figures::selector()?),
    ];
    std::fs::create_dir_all(folder)?;
    for (name, canvas) in figures {
        canvas.save(&folder.join(name))?;
    }
    Ok(())
}
