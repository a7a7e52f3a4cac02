//! Rows, laid out for vector instructions.
//!
//! The n-th row added at each unknown goes to layer n. A layer holds one array for each part of a
//! row, indexed by the row's first unknown, so that testing a layer reads every array and the
//! unknowns straight through, with no gather.

use crate::terms::Row;

/// Rows that are tested together, without a branch.
pub(crate) const LANES: usize = 8;

/// A row's place: its layer, and its first unknown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slot {
    pub layer: usize,
    pub first: usize,
}

/// [`LANES`] rows of one layer. An unused lane is a row that always holds.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Block {
    coefficients: [[f64; LANES]; 3],
    lower: [f64; LANES],
    upper: [f64; LANES],
    penalty: [f64; LANES],
}

const UNUSED: Block = Block {
    coefficients: [[0.0; LANES]; 3],
    lower: [f64::NEG_INFINITY; LANES],
    upper: [f64::INFINITY; LANES],
    penalty: [0.0; LANES],
};

#[derive(Debug, Clone, Default)]
pub(crate) struct Rows {
    blocks: Vec<Block>,
    blocks_per_layer: usize,
    /// How many rows start at each unknown.
    depths: Vec<usize>,
}

impl Rows {
    pub(crate) fn reset(&mut self, size: usize) {
        self.blocks.clear();
        self.blocks_per_layer = size.div_ceil(LANES);
        self.depths.clear();
        self.depths.resize(size, 0);
    }

    #[inline]
    pub(crate) fn push(&mut self, row: Row) {
        let layer = self.depths[row.first];
        self.depths[row.first] += 1;
        let (index, lane) = self.address(Slot { layer, first: row.first });
        if index >= self.blocks.len() {
            self.blocks.resize((layer + 1) * self.blocks_per_layer, UNUSED);
        }
        let block = &mut self.blocks[index];
        for (column, value) in block.coefficients.iter_mut().zip(row.coefficients) {
            column[lane] = value;
        }
        block.lower[lane] = row.lower;
        block.upper[lane] = row.upper;
        block.penalty[lane] = row.penalty;
    }

    #[inline(always)]
    pub(crate) fn get(&self, slot: Slot) -> Row {
        let (index, lane) = self.address(slot);
        let Block { coefficients: [a, b, c], lower, upper, penalty } = &self.blocks[index];
        let coefficients = [a[lane], b[lane], c[lane]];
        Row {
            first: slot.first,
            coefficients,
            lower: lower[lane],
            upper: upper[lane],
            penalty: penalty[lane],
        }
    }

    pub(crate) fn contains(&self, slot: Slot) -> bool {
        self.depths.get(slot.first).is_some_and(|&depth| slot.layer < depth)
    }

    pub(crate) fn slots(&self) -> impl Iterator<Item = Slot> {
        let at =
            |(first, &depth): (usize, &usize)| (0..depth).map(move |layer| Slot { layer, first });
        self.depths.iter().enumerate().flat_map(at)
    }

    pub(crate) fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// The block and the lane of a slot.
    #[inline(always)]
    pub(crate) fn address(&self, slot: Slot) -> (usize, usize) {
        (slot.layer * self.blocks_per_layer + slot.first / LANES, slot.first % LANES)
    }

    /// Calls `visit` for each row that `x` violates and whose bit in `known` is clear, and sets the bit.
    /// `x` is padded to two beyond a whole number of blocks.
    #[inline(always)]
    pub(crate) fn find_violated(&self, x: &[f64], known: &mut [u8], mut visit: impl FnMut(Slot)) {
        let per_layer = self.blocks_per_layer.max(1);
        let layers = self.blocks.chunks_exact(per_layer).zip(known.chunks_exact_mut(per_layer));
        for (layer, (blocks, known)) in layers.enumerate() {
            for (index, (block, known)) in blocks.iter().zip(known).enumerate() {
                let Some(x) = x[index * LANES..].first_chunk::<{ LANES + 2 }>() else { continue };
                let mut fresh = block.violated(x) & !*known;
                *known |= fresh;
                while fresh != 0 {
                    visit(Slot { layer, first: index * LANES + fresh.trailing_zeros() as usize });
                    fresh &= fresh - 1;
                }
            }
        }
    }
}

impl Block {
    /// One bit for each lane whose row is violated.
    #[inline(always)]
    fn violated(&self, x: &[f64; LANES + 2]) -> u8 {
        let [a, b, c] = &self.coefficients;
        let mut bits = 0;
        for lane in 0..LANES {
            let value = a[lane] * x[lane] + b[lane] * x[lane + 1] + c[lane] * x[lane + 2];
            bits |= u8::from((value < self.lower[lane]) | (value > self.upper[lane])) << lane;
        }
        bits
    }
}
