//! One step of Yee's scheme for some rows of a plane, eight cells at a time.
//!
//! H and E are updated in the same visit. A row's H needs the old E of the rows ahead of it in x and y,
//! and its E the new H of the rows behind. So those behind must be one step further on than those ahead.

use std::ops::Range;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::absorber::{Absorber, Memory, Stretch};
use super::currents::Drive;
use super::layout::{Block, Fields, LANES, Lanes, Layout};
use super::media::{AIR, Media};
use super::model::span;
use super::pulse::Pulse;
use super::{COURANT, Model, Settings};
use crate::Error;

/// Adding this and taking it away again rounds a field below 1e-22 to zero. Ahead of a wave and deep in a
/// lossy body the fields would otherwise be subnormal numbers, on which many processors crawl.
const FLUSH: f32 = 1.0 / (1u64 << 50) as f32;

/// All that changes in one plane of cells.
pub(super) struct Plane {
    pub fields: Vec<Fields>,
    /// For its blocks within the layers of each axis.
    memories: [Vec<Memory>; 3],
}

/// All that stays the same from step to step.
pub(super) struct Scheme {
    pub layout: Layout,
    pub drive: Drive,
    pub media: Media,
    pub absorbers: [Absorber; 3],
    /// A plane of zeros, for what lies beyond the walls.
    pub beyond: Vec<Fields>,
}

/// A row and what its update reads. The pairs are for x and y.
struct Row<'a> {
    fields: &'a mut [Fields],
    behind: [&'a [Fields]; 2],
    ahead: [&'a [Fields]; 2],
    kinds: &'a [u32],
    stretches: [&'a Stretch; 2],
    memories: [&'a mut [Memory]; 3],
}

impl Scheme {
    pub fn new(model: &Model, settings: &Settings) -> Result<Self, Error> {
        let layout = Layout::new(model);
        let band = span(settings.frequencies).map(|frequency| frequency * model.time_step());
        let media = Media::new(model, &layout);
        // A run lasts several crossings of the grid in any case, so a briefer pulse saves little.
        let pulse = Pulse::new(band, 4.0 * layout.shape[2] as f64 / COURANT);
        let drive = Drive::new(model, &layout, &media, pulse)?;
        let absorbers = [(0, 1), (1, 1), (2, LANES)].map(|(axis, width)| {
            Absorber::new(layout.shape[axis], model.layers[layout.axes[axis]], band[0], width)
        });
        Ok(Self {
            layout,
            drive,
            media,
            absorbers,
            beyond: vec![Block::ZERO; layout.shape[1] * layout.blocks],
        })
    }

    /// Plane `x` before the first step.
    pub fn plane_at_rest(&self, x: usize) -> Plane {
        let (rows, blocks) = (self.layout.shape[1], self.layout.blocks);
        let [along_x, along_y, along_z] = &self.absorbers;
        let counts = [
            along_x.layer(x).map_or(0, |_| rows * blocks),
            along_y.stretches.len() * blocks,
            along_z.stretches.len() * rows,
        ];
        Plane { fields: self.beyond.clone(), memories: counts.map(|count| vec![Block::ZERO; count]) }
    }

    /// Takes `step` in some `rows` of plane `x`, which lies between the planes `behind` and `ahead`.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &self,
        simd: S,
        step: usize,
        (x, rows): (usize, Range<usize>),
        plane: &mut Plane,
        [behind, ahead]: [&[Fields]; 2],
    ) {
        let blocks = self.layout.blocks;
        let [along_x, along_y, along_z] = &self.absorbers;
        let [electric, magnetic] = &self.drive.sheets[x];
        let driven = rows.start * blocks..rows.end * blocks;
        self.drive.impress(magnetic, step, driven.clone(), &mut plane.fields);
        for y in rows {
            let here = y * blocks..(y + 1) * blocks;
            let (before, rest) = plane.fields.split_at_mut(here.start);
            let (fields, after) = rest.split_at_mut(blocks);
            let before = if y == 0 { &self.beyond } else { &before[here.start - blocks..] };
            let after = if after.is_empty() { &self.beyond } else { &*after };
            let (layer_x, layer_y) = (along_x.layer(x), along_y.layer(y));
            let [memory_x, memory_y, memory_z] = &mut plane.memories;
            let row = Row {
                fields,
                behind: [&behind[here.clone()], before],
                ahead: [&ahead[here.clone()], after],
                kinds: &self.media.kinds[x][here.clone()],
                stretches: [
                    layer_x.map_or(&Block::ZERO, |layer| &along_x.stretches[layer]),
                    layer_y.map_or(&Block::ZERO, |layer| &along_y.stretches[layer]),
                ],
                memories: [
                    &mut memory_x[layer_x.map_or(0, |_| here.start)..],
                    &mut memory_y[layer_y.unwrap_or(0) * blocks..],
                    &mut memory_z[y * along_z.stretches.len()..],
                ],
            };
            match (layer_x, layer_y) {
                (None, None) => self.advance_row::<S, false, false>(simd, row),
                (None, Some(_)) => self.advance_row::<S, false, true>(simd, row),
                (Some(_), None) => self.advance_row::<S, true, false>(simd, row),
                (Some(_), Some(_)) => self.advance_row::<S, true, true>(simd, row),
            }
        }
        self.drive.impress(electric, step, driven, &mut plane.fields);
    }

    /// `X` and `Y` say whether the row lies within the layers of those axes.
    #[inline(always)]
    fn advance_row<S: Simd, const X: bool, const Y: bool>(&self, simd: S, row: Row) {
        let Row { fields, behind, ahead, kinds, stretches, memories: [memory_x, memory_y, memory_z] } = row;
        let blocks = fields.len();
        // With their lengths known, the loop needs no checks.
        let (behind_x, behind_y) = (&behind[0][..blocks], &behind[1][..blocks]);
        let (ahead_x, ahead_y, kinds) = (&ahead[0][..blocks], &ahead[1][..blocks], &kinds[..blocks]);
        let memory_x = &mut memory_x[..if X { blocks } else { 0 }];
        let memory_y = &mut memory_y[..if Y { blocks } else { 0 }];
        let (along_z, factors) = (&self.absorbers[2], &self.media.factors[..]);
        let courant = f32x8::splat(simd, COURANT as f32);
        let (mut last_hx, mut last_hy) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 0.0));
        for b in 0..blocks {
            let layer_z = along_z.layer(b);
            // Stretches the pairs of differences along x, y and z, for H (half 0) or for E (half 1).
            macro_rules! absorb {
                ($half:literal, $dx:ident, $dy:ident, $dz:ident) => {
                    if X {
                        $dx = stretched(simd, $half, $dx, stretches[0], &mut memory_x[b]);
                    }
                    if Y {
                        $dy = stretched(simd, $half, $dy, stretches[1], &mut memory_y[b]);
                    }
                    if let Some(layer) = layer_z {
                        $dz = stretched(simd, $half, $dz, &along_z.stretches[layer], &mut memory_z[layer]);
                    }
                };
            }
            let next = fields.get(b + 1).unwrap_or(&Block::ZERO);
            let (next_ex, next_ey) = (load(simd, &next.0[0]), load(simd, &next.0[1]));
            let Block(own) = &mut fields[b];
            let (ex, ey, ez) = (load(simd, &own[0]), load(simd, &own[1]), load(simd, &own[2]));

            // Along each axis, the differences of the next component and of the one after it.
            let mut dx = [load(simd, &ahead_x[b].0[1]) - ey, load(simd, &ahead_x[b].0[2]) - ez];
            let mut dy = [load(simd, &ahead_y[b].0[2]) - ez, load(simd, &ahead_y[b].0[0]) - ex];
            let mut dz = [ex.slide::<1>(next_ex) - ex, ey.slide::<1>(next_ey) - ey];
            absorb!(0, dx, dy, dz);
            let hx = (dz[1] - dy[0]).mul_add(courant, load(simd, &own[3]));
            let hy = (dx[1] - dz[0]).mul_add(courant, load(simd, &own[4]));
            let hz = (dy[1] - dx[0]).mul_add(courant, load(simd, &own[5]));
            hx.store_array(&mut own[3]);
            hy.store_array(&mut own[4]);
            hz.store_array(&mut own[5]);

            let mut dx = [hy - load(simd, &behind_x[b].0[4]), hz - load(simd, &behind_x[b].0[5])];
            let mut dy = [hz - load(simd, &behind_y[b].0[5]), hx - load(simd, &behind_y[b].0[3])];
            let mut dz = [hx - last_hx.slide::<7>(hx), hy - last_hy.slide::<7>(hy)];
            absorb!(1, dx, dy, dz);
            let curls = [(0, ex, dy[0] - dz[1]), (1, ey, dz[0] - dx[1]), (2, ez, dx[0] - dy[1])];
            if kinds[b] == AIR {
                for (axis, old, curl) in curls {
                    (curl.mul_add(courant, old + FLUSH) - FLUSH).store_array(&mut own[axis]);
                }
            } else {
                let Block(factors) = &factors[kinds[b] as usize];
                for (axis, old, curl) in curls {
                    let decayed = old.mul_add(load(simd, &factors[axis]), FLUSH);
                    (curl.mul_add(load(simd, &factors[3 + axis]), decayed) - FLUSH)
                        .store_array(&mut own[axis]);
                }
            }
            (last_hx, last_hy) = (hx, hy);
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &Lanes) -> f32x8<S> {
    f32x8::load_array_ref(simd, lanes)
}

/// A pair of differences across absorbing layers, as the stretched axis has them.
#[inline(always)]
fn stretched<S: Simd>(
    simd: S,
    half: usize,
    mut differences: [f32x8<S>; 2],
    Block(stretch): &Stretch,
    Block(memories): &mut Memory,
) -> [f32x8<S>; 2] {
    let (decay, weight) = (load(simd, &stretch[2 * half]), load(simd, &stretch[2 * half + 1]));
    for (difference, memory) in differences.iter_mut().zip(&mut memories[2 * half..]) {
        let remembered = load(simd, memory).mul_add(decay, *difference);
        remembered.store_array(memory);
        *difference = remembered.mul_add(weight, *difference);
    }
    differences
}
