//! The elastic band alone, on a caller's own points.

use elastic_band::path_core::{Path, Point};
use elastic_band::{ElasticBand, Params};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let corners =
        [(0.0, 0.0), (25.0, 0.0), (45.0, 8.0), (70.0, 8.0)].map(|(x, y)| Point::new(x, y));
    let path = Path::from_points(&corners)?;
    let smooth = ElasticBand::new(Params::default())?.plan(&path)?.path;
    let sharpest =
        |path: &Path| path.points().iter().map(|point| point.curvature.abs()).fold(0.0, f64::max);
    println!(
        "least radius: {:.1} m before, {:.1} m after",
        1.0 / sharpest(&path),
        1.0 / sharpest(&smooth)
    );
    Ok(())
}
