//! The factors of E's update, `E = decay E + gain curl H`. Blocks that are alike share one set.

use std::array::from_fn;
use std::collections::HashMap;

use super::layout::{Block, LANES, Layout, Slot};
use super::{COURANT, Model};
use crate::IMPEDANCE;

/// The decays of Ex, Ey and Ez, and then their gains.
pub(super) type Factors = Block<6>;

pub(super) struct Media {
    pub factors: Vec<Factors>,
    /// For each plane, each block's place in `factors`.
    pub kinds: Vec<Vec<u32>>,
}

/// The decay and the gain of a medium (Taflove and Hagness, Computational Electrodynamics, section 3.6).
fn decay_and_gain(permittivity: f64, conductivity: f64, cell: f64) -> [f32; 2] {
    let loss = conductivity * IMPEDANCE * cell * COURANT / (2.0 * permittivity);
    // Beyond this the field is lost in rounding, and its update would be a change of sign for ever.
    if loss > 1e6 {
        return [0.0; 2];
    }
    [(1.0 - loss) / (1.0 + loss), COURANT / permittivity / (1.0 + loss)].map(|factor| factor as f32)
}

impl Media {
    pub fn new(model: &Model, layout: &Layout) -> Self {
        let media = model.permittivity.iter().zip(model.conductivity);
        let mut media: Vec<_> = media.map(|(&eps, &sigma)| decay_and_gain(eps, sigma, model.cell)).collect();
        let wall = media.len() as u32;
        media.push([0.0; 2]);

        let ([planes, rows, length], strides) = (layout.shape, layout.strides());
        let edges = layout.axes.map(|axis| &model.media[axis * model.cells()..][..model.cells()]);
        let medium = |axis: usize, [x, y, z]: [usize; 3]| {
            let is_on_wall = (x == 0 && axis != 0) || (y == 0 && axis != 1) || (z == 0 && axis != 2);
            if is_on_wall || z >= length {
                return wall;
            }
            u32::from(edges[axis][x * strides[0] + y * strides[1] + z * strides[2]])
        };

        let (mut factors, mut known) = (Vec::new(), HashMap::new());
        let mut kinds = vec![vec![0; rows * layout.blocks]; planes];
        let mut last = None;
        for (x, plane) in kinds.iter_mut().enumerate() {
            for (block, y) in (0..layout.blocks).flat_map(|block| (0..rows).map(move |y| (block, y))) {
                let mix: [[u32; LANES]; 3] =
                    from_fn(|axis| from_fn(|lane| medium(axis, [x, y, block * LANES + lane])));
                let kind = match last {
                    Some((last_mix, kind)) if last_mix == mix => kind,
                    _ => *known.entry(mix).or_insert_with(|| {
                        factors
                            .push(Block(from_fn(|row| mix[row % 3].map(|it| media[it as usize][row / 3]))));
                        factors.len() as u32 - 1
                    }),
                };
                plane[y * layout.blocks + block] = kind;
                last = Some((mix, kind));
            }
        }
        Self { factors, kinds }
    }

    /// The gain of an E edge.
    pub fn gain(&self, plane: usize, slot: Slot) -> f32 {
        let factors = &self.factors[self.kinds[plane][slot.block as usize] as usize];
        factors.0[3 + usize::from(slot.component)][usize::from(slot.lane)]
    }
}
