//! Field maps by ray tracing, and the geometry that they need. Lengths are in metres.

mod boxes;
mod direct;
mod emitter;
mod few;
mod grid;
mod hierarchy;
mod images;
mod model;
mod patches;
mod random;
mod run;
mod scene;
mod sector;
mod surface;
mod tally;
#[cfg(test)]
mod tests;
mod tracer;
mod tracks;
mod triangle;
mod walk;

pub use direct::{Reflection, first_reflections, line_of_sight};
pub use emitter::{Antenna, Emitter, Inlet, Pattern};
pub use grid::Grid;
pub use images::principal_powers;
pub use model::{Body, Model};
pub use run::{Settings, trace};
pub use scene::{Face, Scene};
pub use sector::Sector;
pub use surface::{Response, Surface};
pub use tally::{Ends, Tally, Tensor};
pub use tracer::MOST_BOUNCES;
pub use triangle::{Triangle, overlaps};
pub(crate) use triangle::{fan, split};

/// A point or a direction.
pub type Vector = nalgebra::Vector3<f64>;
