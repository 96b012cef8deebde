//! The factors of E's update, `E = decay E + gain curl H`. Blocks that are alike share one set.

use std::array::from_fn;
use std::collections::HashMap;

use super::layout::{Block, LANES, Layout, Slot};
use super::{COURANT, Model};
use crate::IMPEDANCE;

/// The decays of Ex, Ey and Ez, and then their gains.
pub(super) type Factors = Block<6>;

/// The kind of a block that holds nothing but air.
pub(super) const AIR: u32 = 0;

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

/// The media of a block's edges. `WALL` stands for those on a wall or beyond the row's end.
type Mix = [[u32; LANES]; 3];
const WALL: u32 = u32::MAX;

fn mix_of(model: &Model, layout: &Layout, [x, y, block]: [usize; 3]) -> Mix {
    let (strides, cells) = (layout.strides(), block * LANES..layout.shape[2].min((block + 1) * LANES));
    let mut mix = [[WALL; LANES]; 3];
    for (axis, media) in mix.iter_mut().enumerate() {
        if (x == 0 && axis != 0) || (y == 0 && axis != 1) {
            continue;
        }
        let row = &model.media[layout.axes[axis] * model.cells() + x * strides[0] + y * strides[1]..];
        for (medium, z) in media.iter_mut().zip(cells.clone()).filter(|&(_, z)| z > 0 || axis == 2) {
            *medium = u32::from(row[z * strides[2]]);
        }
    }
    mix
}

impl Media {
    pub fn new(model: &Model, layout: &Layout) -> Self {
        let media = model.permittivity.iter().zip(model.conductivity);
        let media: Vec<_> = media.map(|(&eps, &sigma)| decay_and_gain(eps, sigma, model.cell)).collect();
        let air = Block(from_fn(|row| [decay_and_gain(1.0, 0.0, model.cell)[row / 3]; LANES]));
        let (mut factors, mut known) = (vec![air], HashMap::new());
        let mut add = |mix: &Mix| {
            let factor = |row: usize, medium: u32| media.get(medium as usize).map_or(0.0, |it| it[row / 3]);
            let new = Block(from_fn(|row| mix[row % 3].map(|medium| factor(row, medium))));
            if new.0 == air.0 {
                return AIR;
            }
            factors.push(new);
            factors.len() as u32 - 1
        };

        let [planes, rows, _] = layout.shape;
        let mut kinds = vec![vec![AIR; rows * layout.blocks]; planes];
        // Most blocks are like their neighbour, which is quicker to ask than the table.
        let mut last = None;
        for (x, plane) in kinds.iter_mut().enumerate() {
            for (block, y) in (0..layout.blocks).flat_map(|block| (0..rows).map(move |y| (block, y))) {
                let mix = mix_of(model, layout, [x, y, block]);
                let kind = match last {
                    Some((last_mix, kind)) if last_mix == mix => kind,
                    _ => *known.entry(mix).or_insert_with_key(&mut add),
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
