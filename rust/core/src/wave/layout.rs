//! How the fields lie in memory: planes of rows of blocks, each block eight cells long.
//!
//! The axes are turned so that the rows run along the longest. In the solver's own axes, x counts the
//! planes, y the rows and z the cells of a row. H is stored times the impedance of free space.

use std::array::from_fn;

use super::Model;

pub(super) const LANES: usize = 8;

/// One value for each cell of a block.
pub(super) type Lanes = [f32; LANES];

/// `N` values for each cell of a block, on whole cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Block<const N: usize>(pub [Lanes; N]);

impl<const N: usize> Block<N> {
    pub const ZERO: Self = Self([[0.0; LANES]; N]);
}

/// Ex, Ey, Ez, Hx, Hy and Hz.
pub(super) type Fields = Block<6>;

/// Where in its plane a field is stored.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub block: u32,
    pub component: u8,
    pub lane: u8,
}

impl Slot {
    pub fn is_magnetic(self) -> bool {
        self.component >= 3
    }

    #[inline(always)]
    pub fn of(self, plane: &mut [Fields]) -> &mut f32 {
        &mut plane[self.block as usize].0[usize::from(self.component)][usize::from(self.lane)]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The model's axis for each of the solver's. The order is cyclic, which keeps the curl's sign.
    pub axes: [usize; 3],
    /// The cells along each of the solver's axes.
    pub shape: [usize; 3],
    /// The blocks in a row.
    pub blocks: usize,
    model_shape: [usize; 3],
}

impl Layout {
    pub fn new(model: &Model) -> Self {
        let longest = (0..3).max_by_key(|&axis| model.shape[axis]).expect("there are three axes");
        let axes = from_fn(|axis| (longest + 1 + axis) % 3);
        let shape = axes.map(|axis| model.shape[axis]);
        Self { axes, shape, blocks: shape[2].div_ceil(LANES), model_shape: model.shape }
    }

    /// The plane and the slot of the model's field.
    pub fn locate(&self, field: usize) -> (usize, Slot) {
        let [nx, ny, nz] = self.model_shape;
        let (component, cell) =
            (field / (nx * ny * nz), [field / (ny * nz) % nx, field / nz % ny, field % nz]);
        let [x, y, z] = self.axes.map(|axis| cell[axis]);
        let component = component / 3 * 3 + (component + 3 - self.axes[0]) % 3;
        let block = y * self.blocks + z / LANES;
        (x, Slot { block: block as u32, component: component as u8, lane: (z % LANES) as u8 })
    }

    /// How far the model's index moves for one cell along each of the solver's axes.
    pub fn strides(&self) -> [usize; 3] {
        let [_, ny, nz] = self.model_shape;
        self.axes.map(|axis| [ny * nz, nz, 1][axis])
    }
}
