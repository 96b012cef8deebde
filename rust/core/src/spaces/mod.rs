//! The spaces that any heap of triangles divides the world into, such as a room's air and the inside of
//! each piece of furniture. Lengths are in metres.
//!
//! The triangles may cross, touch, overlap, leave cracks and face either way. Each is cut where others
//! meet it, and of those that lie on each other the earliest is kept. Two sides of the pieces then border
//! the same space if a path connects them that is too wide for any crack. No step needs two faces to agree
//! on a cut, so rounding does harm only within a crack's width, and [`seal`] mends that.

mod contact;
mod divide;
mod fragments;
mod lattice;
mod links;
mod paths;
mod seal;
mod tree;
mod weld;

pub use divide::cut;
pub use lattice::{Behind, Facet, Lattice, Regions, Way};
pub use seal::seal;
pub use weld::weld;

use crate::error::{require, require_positive};
use crate::rays::{Triangle, Vector, fan};
use crate::{Error, Threads};
use fragments::Fragments;
use links::ROUND_EDGE_REACH;

/// Faces can lie on each other if the cosine between them is above this.
const PARALLEL: f64 = 0.9;

#[derive(Clone, Copy)]
struct Tolerance {
    /// Points this close are one.
    weld: f64,
    /// Faces this close touch.
    contact: f64,
}

fn diagonal<'a>(triangles: impl IntoIterator<Item = &'a Triangle>) -> f64 {
    let [low, high] = tree::around(triangles.into_iter().flat_map(|triangle| &triangle.0), 0.0);
    (high - low).norm()
}

impl Tolerance {
    fn new<'a>(triangles: impl IntoIterator<Item = &'a Triangle>, contact: f64) -> Result<Self, Error> {
        require_positive("the gap", &[contact])?;
        let mut coordinates = triangles.into_iter().flat_map(|triangle| &triangle.0).flatten();
        let is_resolved = coordinates.all(|part| part.abs() < 1e13 * contact);
        require(is_resolved, "a coordinate is not finite, or too large for the size of the mesh")?;
        Ok(Self { weld: contact / 100.0, contact })
    }
}

/// `value(i)` for every `i` below `count`.
fn each<T: Send + Default>(
    count: usize,
    threads: Threads,
    value: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>, Error> {
    const PER_JOB: usize = 256;
    let mut values: Vec<T> = std::iter::repeat_with(T::default).take(count).collect();
    threads.run(values.chunks_mut(PER_JOB), |job, slots| {
        slots.iter_mut().zip(job * PER_JOB..).for_each(|(slot, index)| *slot = value(index));
        Ok(())
    })?;
    Ok(values)
}

/// A triangle between two spaces, or with one space on both sides. Space 0 is the outside.
#[derive(Debug, Clone, Copy)]
pub struct Border {
    /// Where it is, wound as the triangle that it is a part of.
    pub triangle: Triangle,
    /// The index of that triangle.
    pub origin: usize,
    /// The space behind it, and the space that its normal points into.
    pub spaces: [usize; 2],
}

/// An edge that a space reaches round.
#[derive(Debug, Clone, Copy)]
pub struct Rim {
    /// Its ends, which it has in common with the next rims.
    pub ends: [Vector; 2],
    /// The number of that space.
    pub space: usize,
    /// Whether it is the edge of a sheet, and not a solid's corner.
    pub is_free: bool,
}

/// Counts of the flaws that make no difference to the spaces.
#[derive(Debug, Clone, Copy, Default)]
pub struct Flaws {
    /// Triangles that have no area or repeat another.
    pub needless: usize,
    /// Edges between two triangles that face opposite ways.
    pub flipped: usize,
    /// Edges of only one triangle.
    pub unshared: usize,
}

/// Triangles, and the spaces between them.
pub struct Spaces {
    fragments: Fragments,
    /// By side of a fragment, and last the outside.
    numbers: Vec<usize>,
    diagonal: f64,
}

impl Spaces {
    /// Faces within `gap` of each other touch, and no space reaches through a crack that narrow.
    pub fn new(triangles: &[Triangle], gap: f64, threads: Threads) -> Result<Self, Error> {
        require((1..1 << 30).contains(&triangles.len()), "there must be at least one triangle")?;
        let fragments = Fragments::new(triangles, Tolerance::new(triangles, gap)?, threads)?;
        let diagonal = diagonal(triangles);
        Ok(Self { numbers: fragments.spaces(2.0 * diagonal, threads)?, fragments, diagonal })
    }

    /// All that is not hidden. A triangle stays whole if it has the same spaces all over.
    pub fn borders(&self) -> Vec<Border> {
        let spaces = |fragment: usize| [0, 1].map(|side| self.numbers[2 * fragment + side]);
        let mut borders = Vec::with_capacity(2 * self.fragments.list.len());
        for face in &self.fragments.faces {
            let border = |triangle, at| Border { triangle, origin: face.origin, spaces: spaces(at) };
            let first = face.fragments.start;
            if !face.is_partly_covered && face.fragments.clone().all(|other| spaces(other) == spaces(first)) {
                borders.push(border(face.triangle, first));
            } else {
                for fragment in face.fragments.clone() {
                    borders.extend(fan(self.fragments.polygon(fragment)).map(|part| border(part, fragment)));
                }
            }
        }
        borders
    }

    /// What was wrong with the triangles.
    pub fn flaws(&self) -> Flaws {
        self.fragments.flaws
    }

    /// How far a ray gets along a unit `direction`, which may be for ever, and the space that it runs in.
    /// It must start within the bounds of the triangles.
    pub fn cast(&self, start: Vector, direction: Vector) -> (f64, usize) {
        let landing = self.fragments.cast((start, direction * 2.0 * self.diagonal), None);
        landing.map_or((f64::INFINITY, 0), |at| (at.share * 2.0 * self.diagonal, self.numbers[at.side]))
    }

    /// The rims, among which are those of all holes. One comes once for each side that it is seen from.
    pub fn rims(&self, threads: Threads) -> Result<Vec<Rim>, Error> {
        let fragments = &self.fragments;
        let (mut points, mut beside) = (Vec::new(), Vec::new());
        for (index, fragment) in fragments.list.iter().enumerate() {
            for (edge, ((start, step), joined)) in fragments.edges(index).enumerate() {
                if !joined || fragment.creased[edge] {
                    points.extend([start, start + step]);
                    beside.push((index, step));
                }
            }
        }
        let ends = weld(&points, fragments.clearance);
        let paths = weld::stitch(&points, ends.as_chunks().0, fragments.clearance, threads)?;
        let mut rims = Vec::new();
        for (path, (fragment, along)) in paths.iter().zip(beside) {
            for step in path.windows(2).filter(|step| step[0] != step[1]) {
                let ends = [points[step[0]], points[step[1]]];
                let spot = ends[0].lerp(&ends[1], 0.473);
                let near = fragments.near(&spot, &along, ROUND_EDGE_REACH * fragments.clearance);
                for side in [2 * fragment, 2 * fragment + 1] {
                    let path = fragments.round_edge(side, spot, &along);
                    let is_open = |leg: usize| {
                        let on = (leg == 0).then_some(fragment);
                        fragments.follow((path[leg], path[leg + 1] - path[leg]), on, &near).is_none()
                    };
                    if (0..3).all(is_open) {
                        rims.push(Rim { ends, space: self.numbers[side], is_free: is_open(3) });
                    }
                }
            }
        }
        Ok(rims)
    }
}
