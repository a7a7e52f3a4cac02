//! Combining the shifts that several obstacles ask for.

use crate::line::{MIN_LENGTH, check_chain};
use crate::{Error, ShiftLine};

/// Offsets closer than this, in metres, are the same.
const SAME_OFFSET: f64 = 1e-9;

/// At each place, the largest left shift plus the largest right shift.
///
/// Each of `manoeuvres` is a list of lines that continue one another. They are compared as straight
/// ramps, and the result has one line for each ramp of the sum.
///
/// ```
/// use shift_line::{ShiftLine, merge};
///
/// let small = ShiftLine::out_and_back(50.0..60.0, 1.0, 20.0)?;
/// let large = ShiftLine::out_and_back(45.0..65.0, 2.0, 30.0)?;
/// assert_eq!(merge(&[small, large])?, large);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the lines of a manoeuvre do not continue one another.
pub fn merge(manoeuvres: &[impl AsRef<[ShiftLine]>]) -> Result<Vec<ShiftLine>, Error> {
    let chains: Vec<&[ShiftLine]> = manoeuvres.iter().map(AsRef::as_ref).collect();
    for chain in &chains {
        check_chain(chain)?;
    }
    let ends =
        sorted(chains.iter().copied().flatten().flat_map(|line| [line.start, line.end]).collect());
    let mut stations = ends.clone();
    for span in ends.windows(2) {
        for sign in [1.0, -1.0] {
            add_takeovers(&chains, sign, span[0], span[1], &mut stations);
        }
    }
    let total = |station: f64| {
        let offsets = chains.iter().map(|chain| ramp(chain, station));
        let (left, right) =
            offsets.fold((0.0, 0.0), |(left, right), y| (y.max(left), y.min(right)));
        (station, left + right)
    };
    Ok(into_lines(sorted(stations).into_iter().map(total)))
}

fn sorted(mut stations: Vec<f64>) -> Vec<f64> {
    stations.sort_by(f64::total_cmp);
    stations.dedup_by(|next, kept| *next - *kept < MIN_LENGTH);
    stations
}

fn ramp(chain: &[ShiftLine], station: f64) -> f64 {
    let line = chain.iter().find(|line| station < line.end).or(chain.last());
    line.map_or(0.0, |line| match (station - line.start) / line.length() {
        1.0.. => line.to,
        u => line.from + line.shift() * u.max(0.0),
    })
}

/// Adds the stations between `start` and `end`, where every chain is straight, at which another
/// chain, or no shift at all, becomes the furthest towards `sign`.
fn add_takeovers(
    chains: &[&[ShiftLine]],
    sign: f64,
    start: f64,
    end: f64,
    stations: &mut Vec<f64>,
) {
    let straights =
        || chains.iter().map(|c| (sign * ramp(c, start), sign * ramp(c, end))).chain([(0.0, 0.0)]);
    let mut leader = straights()
        .fold((0.0, 0.0), |best, straight| if straight > best { straight } else { best });
    for _ in 0..chains.len() {
        let overtaking = straights().filter(|other| other.1 > leader.1);
        let crossing = |other: (f64, f64)| {
            ((leader.0 - other.0) / (leader.0 - other.0 + other.1 - leader.1), other)
        };
        let Some((u, next)) = overtaking.map(crossing).min_by(|a, b| a.0.total_cmp(&b.0)) else {
            break;
        };
        if u > 0.0 && u < 1.0 {
            stations.push(start + (end - start) * u);
        }
        leader = next;
    }
}

/// One line for each straight run of `(station, offset)` that is not level.
fn into_lines(mut nodes: impl Iterator<Item = (f64, f64)>) -> Vec<ShiftLine> {
    let mut lines: Vec<ShiftLine> = Vec::new();
    let Some((mut start, mut from)) = nodes.next() else { return lines };
    for (end, to) in nodes {
        if (to - from).abs() > SAME_OFFSET {
            let gradient = (to - from) / (end - start);
            match lines.last_mut() {
                Some(last)
                    if last.end == start
                        && (last.shift() / last.length() - gradient).abs() < 1e-7 =>
                {
                    last.end = end;
                    last.to = to;
                }
                _ => lines.push(ShiftLine::plain(start, end, from, to)),
            }
            from = to;
        }
        start = end;
    }
    lines
}
