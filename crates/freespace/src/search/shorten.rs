//! Replaces stretches of a way by curves that are cheaper, or keep more margin.

use crate::curves::arc::{Arc, Frame, merged};
use crate::curves::cost::{Prices, Tally};
use crate::curves::reeds_shepp::{Curve, each_curve};
use crate::space::Space;

/// A way is cut into pieces of at most this many lengths of the body, or into about this many.
const PIECE: f64 = 0.4;
const MOST_PIECES: f64 = 60.0;
/// A curve replaces at most this many pieces.
const LONGEST_SKIP: usize = 16;
/// A metre with less than the margin that is wished for counts this many more.
const NARROW: f64 = 0.3;

/// Around the body, in metres.
#[derive(Debug, Clone, Copy)]
pub(super) struct Margins {
    pub wished: f64,
    /// The one that the way has before it is shortened.
    pub kept: f64,
}

/// The cheapest way to each cut in each gear, found for one cut at a time.
#[derive(Debug, Clone)]
pub(super) struct Shortening {
    prices: Prices,
    margins: Margins,
    pieces: Vec<Arc>,
    cuts: Vec<Cut>,
    /// The two cuts that are tried next.
    from: usize,
    to: usize,
}

#[derive(Debug, Clone)]
struct Cut {
    frame: Frame,
    is_roomy: bool,
    /// Forwards, and in reverse.
    arrivals: [Option<Arrival>; 2],
}

#[derive(Debug, Clone, Copy, Default)]
struct Arrival {
    tally: Tally,
    /// The cut and the gear that it comes from, and along what.
    from: (usize, usize),
    curve: Curve,
    is_narrow: bool,
}

impl Shortening {
    pub(super) fn new(
        start: Frame,
        arcs: &[Arc],
        prices: Prices,
        margins: Margins,
        space: &Space,
    ) -> Self {
        let length: f64 = arcs.iter().map(|arc| arc.length.abs()).sum();
        let longest = (PIECE * space.body.length()).max(length / MOST_PIECES);
        let mut pieces = Vec::new();
        for arc in arcs {
            let count = (arc.length.abs() / longest).ceil();
            pieces.extend(std::iter::repeat_n(arc.part(1.0 / count), count as usize));
        }
        let mut frames = vec![start];
        for &piece in &pieces {
            frames.push(frames[frames.len() - 1].after(piece));
        }
        let cut = |frame: Frame| Cut {
            frame,
            is_roomy: space.is_free(&frame, margins.wished),
            arrivals: [None; 2],
        };
        let mut cuts: Vec<Cut> = frames.into_iter().map(cut).collect();
        cuts[0].arrivals[0] = Some(Arrival::default());
        Self { prices, margins, pieces, cuts, from: 0, to: 1 }
    }

    /// Tries the ways from one cut to another. Returns false once all have been.
    pub(super) fn step(&mut self, space: &Space) -> bool {
        let Self { from, to, .. } = *self;
        if to >= self.cuts.len() {
            return false;
        }
        if from + 1 == to {
            let mut curve = Curve::default();
            curve[0] = self.pieces[from];
            self.offer(curve, true, space);
        } else {
            let [start, end] = [from, to].map(|cut| self.cuts[cut].frame);
            each_curve(&start, &end, space.max_curvature, |curve| self.offer(curve, false, space));
        }
        if from > 0 && to - from < LONGEST_SKIP {
            self.from -= 1;
        } else {
            self.from = to;
            self.to += 1;
        }
        true
    }

    /// `is_own` says that `curve` is a piece of the way, and so is free.
    fn offer(&mut self, curve: Curve, is_own: bool, space: &Space) {
        let Margins { wished, kept } = self.margins;
        let start = self.cuts[self.from].frame;
        let length: f64 = curve.iter().map(|arc| arc.length.abs()).sum();
        let dearest = self.cuts[self.to]
            .arrivals
            .iter()
            .flatten()
            .map(|known| known.tally.cost)
            .fold(f64::INFINITY, f64::min)
            + self.prices.cusp;
        for gear in [0, 1] {
            let Some(before) = &self.cuts[self.from].arrivals[gear] else { continue };
            if !is_own && before.tally.cost + length >= dearest {
                continue;
            }
            let mut tally = self.prices.add_all(before.tally, &curve);
            let arrives_in = usize::from(tally.leg < 0.0);
            let known = self.cuts[self.to].arrivals[arrives_in]
                .map_or(if is_own { f64::INFINITY } else { dearest }, |known| known.tally.cost);
            if tally.cost >= known - 1e-6 {
                continue;
            }
            let is_roomy = self.cuts[self.from].is_roomy && self.cuts[self.to].is_roomy;
            let is_narrow = !(is_roomy && space.is_free_along(&start, &curve, wished));
            if is_narrow {
                tally.cost += NARROW * length;
                if !is_own
                    && (tally.cost >= known
                        || kept == wished
                        || !space.is_free_along(&start, &curve, kept))
                {
                    continue;
                }
            }
            if tally.cost < known {
                let is_narrow = is_narrow || before.is_narrow;
                self.cuts[self.to].arrivals[arrives_in] =
                    Some(Arrival { tally, from: (self.from, gear), curve, is_narrow });
            }
        }
    }

    /// The cheapest way, and the margin that it keeps.
    pub(super) fn result(&self) -> (Vec<Arc>, f64) {
        let total = |arrival: &&Arrival| self.prices.joined(arrival.tally, Tally::default());
        let ends = self.cuts[self.cuts.len() - 1].arrivals.iter().flatten();
        let last = ends.min_by(|a, b| total(a).total_cmp(&total(b)));
        let before = |arrival: &&Arrival| {
            let (cut, gear) = arrival.from;
            if cut == 0 { None } else { self.cuts[cut].arrivals[gear].as_ref() }
        };
        let curves: Vec<Curve> =
            std::iter::successors(last, before).map(|arrival| arrival.curve).collect();
        let is_narrow = !self.cuts[0].is_roomy || last.is_some_and(|arrival| arrival.is_narrow);
        let margin = if is_narrow { self.margins.kept } else { self.margins.wished };
        (merged(curves.into_iter().rev().flatten()), margin)
    }
}
