//! Field maps by ray tracing, and the geometry that they need. Lengths are in metres.

mod grid;
mod hierarchy;
mod orient;
mod run;
mod scene;
mod tracer;
mod triangle;

pub use grid::Grid;
pub use orient::orient;
pub use run::{Map, Settings, trace};
pub use scene::{Face, Scene};
pub use tracer::{Body, MOST_BOUNCES, Model, Response, Surface};
pub use triangle::{Triangle, overlaps};

/// A point or a direction.
pub type Vector = nalgebra::Vector3<f64>;
