//! The table of ratios.

/// Which way is better, and the value to reach.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub(crate) fn head() {
    println!("| Work | Times | Ratio | Target |\n|---|---|---|---|");
}

/// Prints the ratio of two times in seconds.
pub(crate) fn row(work: &str, over: f64, under: f64, target: Target) {
    let ratio = over / under;
    let figure = |number: f64| match number {
        ..1.0 => format!("{number:.3}"),
        ..15.0 => format!("{number:.1}"),
        _ => format!("{number:.0}"),
    };
    let missed = |is_met: bool| if is_met { "" } else { ", missed" };
    let target = match target {
        Target::AtLeast(least) => format!("≥ {}{}", figure(least), missed(ratio >= least)),
        Target::AtMost(most) => format!("≤ {}{}", figure(most), missed(ratio <= most)),
        Target::None => String::new(),
    };
    println!(
        "| {work} | {:.1} / {:.1} µs | {} | {target} |",
        over * 1e6,
        under * 1e6,
        figure(ratio)
    );
}
