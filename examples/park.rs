//! Turns a car round in a narrow street, with no map, searching a few steps at a time.

use freespace::path_core::{Point, Pose, Vehicle};
use freespace::{Outcome, Params, Problem, Search};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let street =
        [(-20.0, -1.5), (20.0, -1.5), (20.0, 5.5), (-20.0, 5.5)].map(|(x, y)| Point::new(x, y));
    let turned = Pose::new(-3.0, 4.0, std::f64::consts::PI);
    let problem =
        Problem::new(Vehicle::default(), Pose::new(0.0, 0.0, 0.0), turned).within(street.into());

    let mut search = Search::new(&problem, &Params::default())?;
    while search.advance(100).is_none() {
        println!("still searching");
    }
    let Some(Outcome::Found(way)) = search.advance(0) else { return Err("no way".into()) };
    for leg in &way.legs {
        println!("{:?} for {:.1} m", leg.gear(), leg.length());
    }
    Ok(())
}
