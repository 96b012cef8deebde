//! Maxwell's equations on one uniform grid, by Yee's finite differences in the time domain (FDTD).
//!
//! Impressed currents send one pulse, and the fields are followed until the wanted frequencies have
//! settled. The result is the phasor of each kept field for the currents as they were given.
//!
//! # Indices
//!
//! A field is named by its flat index into an array of shape `(6, nx, ny, nz)`, whose components are
//! Ex, Ey, Ez, Hx, Hy and Hz. The E of cell `(i, j, k)` lies on the three edges that leave its lowest
//! corner, and its H in the middle of the three faces that meet there. The grid's six walls conduct.

mod absorber;
mod compartments;
mod currents;
mod gaps;
mod layout;
mod media;
mod model;
mod pieces;
mod polygon;
mod pulse;
mod record;
mod run;
mod settling;
mod solution;
mod sweep;
#[cfg(test)]
mod tests;
mod update;

pub use compartments::compartments;
pub use gaps::{Gaps, find_gaps};
pub use model::{Currents, Model, Settings};
pub use run::solve;
pub use solution::Solution;

/// The cells that light crosses in one step: 0.99 of Courant's limit, `1 / sqrt(3)`.
const COURANT: f64 = 0.571_576_766_497_729_5;
