//! The closed surface around some nodes, by dual contouring (Ju, Losasso, Schaefer and Warren, 2002).
//!
//! Each step that leaves the air gets a quadrilateral, with a vertex in each of the four cells around that
//! step. A vertex lies on the planes of the triangles that its cell's steps meet. So slopes, edges and
//! corners are the mesh's own, and not a staircase.

use nalgebra::Matrix3;

use super::super::each;
use super::simplify::simplify;
use super::{Lattice, STEPS};
use crate::error::require;
use crate::rays::{Triangle, Vector};
use crate::{Error, Threads};

/// The part of a facet that closes a slit.
const NO_PART: isize = -1;
/// Planes count as one if they weigh less than this across each other: two that differ by 18 degrees do.
const LEAST_WEIGHT: f64 = 0.05;
/// A vertex keeps this far within its cell, so that no two coincide.
const INSET: f64 = 1e-4;

/// What lies behind a facet.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Behind {
    /// A solid, a slit or other air.
    #[default]
    Other,
    /// The same air, beyond a solid that is thinner than a step. Its other side has the same corners.
    Plate,
    /// The same air, since the face is a loose sheet. Its other side has the same corners.
    Air,
}

/// A triangle of the surface, which faces out of the air.
pub struct Facet {
    /// Where it is.
    pub triangle: Triangle,
    /// The part that it lies on, or -1 if it closes a slit.
    pub part: isize,
    /// What lies behind it.
    pub behind: Behind,
}

/// Where a step leaves the air. The unit `normal` points into the air, and is zero across a slit.
#[derive(Clone, Copy, Default)]
struct Crossing {
    point: Vector,
    normal: Vector,
    part: isize,
    behind: Behind,
}

impl Lattice {
    /// The surface around the nodes that are air, none of which may be on a face of the lattice. `parts`
    /// are by triangle.
    pub fn surface(&self, is_air: &[bool], parts: &[isize], threads: Threads) -> Result<Vec<Facet>, Error> {
        self.require_by_node(is_air)?;
        require(parts.len() == self.soup.triangles.len(), "there must be one part for each triangle")?;
        let is_enclosed = (0..3).flat_map(|axis| self.shape.ends(axis)).all(|(node, _)| !is_air[node]);
        require(is_enclosed, "the air reaches the outside")?;
        let exits: Vec<(usize, usize)> = (0..is_air.len())
            .filter(|&node| is_air[node])
            .flat_map(|node| STEPS.map(move |step| (node, step)))
            .filter(|&(node, step)| !self.is_open(node, step) || !is_air[self.shape.neighbour(node, step)])
            .collect();
        let crossings = each(exits.len(), threads, |index| self.crossing(exits[index], is_air, parts))?;

        // Corner `4 * exit + turn` of the quadrilaterals, sorted by the cell that it is in.
        let cells = exits.iter().flat_map(|&exit| self.cells_around(exit));
        let mut corners: Vec<(usize, usize)> = cells.zip(0..).collect();
        corners.sort_unstable();
        let cells: Vec<_> = corners.chunk_by(|a, b| a.0 == b.0).collect();
        let vertices = each(cells.len(), threads, |index| {
            let own: Vec<_> = cells[index].iter().map(|corner| crossings[corner.1 / 4]).collect();
            self.vertex(self.shape.place(cells[index][0].0), &own, parts)
        })?;
        let mut quadrilaterals = vec![[0; 4]; exits.len()];
        for (vertex, cell) in cells.iter().enumerate() {
            cell.iter().for_each(|&(_, corner)| quadrilaterals[corner / 4][corner % 4] = vertex);
        }

        let mut faces = Vec::with_capacity(2 * exits.len());
        for ((&quadrilateral, &(_, step)), crossing) in quadrilaterals.iter().zip(&exits).zip(&crossings) {
            let halves = halves(quadrilateral, &vertices, step, crossing);
            faces.extend(halves.map(|corners| (corners, (crossing.part, crossing.behind))));
        }
        simplify(&mut faces, &vertices);
        let facet = |(corners, (part, behind)): ([usize; 3], _)| Facet {
            triangle: Triangle(corners.map(|corner| vertices[corner])),
            part,
            behind,
        };
        Ok(faces.into_iter().map(facet).collect())
    }

    fn crossing(&self, (node, step): (usize, usize), is_air: &[bool], parts: &[isize]) -> Crossing {
        let next = self.shape.neighbour(node, step);
        let (from, to) = (self.shape.place(node), self.shape.place(next));
        let hit = self.soup.shown(&from, &(to - from));
        let share = hit.map_or(0.5, |hit| hit.share);
        let behind = match is_air[next] {
            false => Behind::Other,
            true if 1.0 - share - self.cast(&to, &(from - to)) > self.soup.contact => Behind::Plate,
            true => Behind::Air,
        };
        let (normal, part) = hit.map_or((Vector::zeros(), NO_PART), |hit| (hit.normal, parts[hit.triangle]));
        Crossing { point: from.lerp(&to, share), normal, part, behind }
    }

    /// The four cells around a step, each by its lowest node, counter-clockwise about the step's axis.
    fn cells_around(&self, (node, step): (usize, usize)) -> [usize; 4] {
        let low = node.min(self.shape.neighbour(node, step));
        let [u, v] = [1, 2].map(|turn| self.shape.stride((step / 2 + turn) % 3));
        [low - u - v, low - v, low, low - u]
    }

    /// The point of a cell that is on all the planes of its crossings, and on the edge of their part.
    fn vertex(&self, low: Vector, crossings: &[Crossing], parts: &[isize]) -> Vector {
        let mean = |points: &mut dyn Iterator<Item = Vector>| {
            let (sum, count) = points.fold((Vector::zeros(), 0.0), |all, point| (all.0 + point, all.1 + 1.0));
            (count > 0.0).then(|| sum / count)
        };
        let on_faces = || crossings.iter().filter(|crossing| crossing.normal != Vector::zeros());
        let mut edges = on_faces().filter_map(|own| {
            let others = crossings.iter().filter(|other| other.part != own.part).map(|other| other.point);
            let nearest = others.min_by(|a, b| (a - own.point).norm().total_cmp(&(b - own.point).norm()));
            // A sheet may end anywhere in the cell.
            let opposite = (own.behind != Behind::Other).then(|| 2.0 * low.add_scalar(0.5) - own.point);
            self.edge_of_part(own, nearest.or(opposite)?, parts)
        });
        let start = mean(&mut edges).or_else(|| mean(&mut crossings.iter().map(|crossing| crossing.point)));

        let weights: Matrix3<f64> = on_faces().map(|own| own.normal * own.normal.transpose()).sum();
        let mut inverse = weights.symmetric_eigen();
        inverse.eigenvalues.apply(|value| *value = if *value > LEAST_WEIGHT { 1.0 / *value } else { 0.0 });
        let inverse = inverse.recompose();
        let mut vertex = start.unwrap_or(low);
        // Where the planes meet in a line that leaves the cell, each round moves the vertex along it.
        for _ in 0..8 {
            let pull: Vector = on_faces().map(|own| own.normal * own.normal.dot(&(own.point - vertex))).sum();
            let free = vertex + inverse * pull;
            vertex = free.sup(&low.add_scalar(INSET)).inf(&low.add_scalar(1.0 - INSET));
            if vertex == free {
                break;
            }
        }
        vertex
    }

    /// Where the part of a crossing ends, on the way along its plane `towards` a point.
    fn edge_of_part(&self, own: &Crossing, towards: Vector, parts: &[isize]) -> Option<Vector> {
        let is_on_part = |point: Vector| {
            let hit = self.soup.shown(&(point + own.normal * 0.2), &(own.normal * -0.4));
            hit.is_some_and(|hit| parts[hit.triangle] == own.part)
        };
        let (mut on, mut off) = (own.point, towards - own.normal * own.normal.dot(&(towards - own.point)));
        if is_on_part(off) {
            return None;
        }
        for _ in 0..8 {
            let middle = (on + off) / 2.0;
            if is_on_part(middle) { on = middle } else { off = middle }
        }
        Some((on + off) / 2.0)
    }
}

/// The two triangles of a quadrilateral, by the diagonal that keeps them nearer to the crossing's plane.
fn halves(
    [a, b, c, d]: [usize; 4],
    vertices: &[Vector],
    step: usize,
    crossing: &Crossing,
) -> [[usize; 3]; 2] {
    let axis = Vector::ith(step / 2, 1.0);
    // Both sides of a sheet must choose the same diagonal.
    let has_plane = crossing.behind == Behind::Other && crossing.normal != Vector::zeros();
    let up = if has_plane { crossing.normal * crossing.normal.dot(&axis).signum() } else { axis };
    let fit = |half: [usize; 3]| {
        let normal = Triangle(half.map(|corner| vertices[corner])).area_normal();
        normal.try_normalize(0.0).map_or(-1.0, |normal| normal.dot(&up))
    };
    let [first, second] = [[[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]];
    let best =
        if fit(first[0]).min(fit(first[1])) >= fit(second[0]).min(fit(second[1])) { first } else { second };
    best.map(|[a, b, c]| if step % 2 == 1 { [a, b, c] } else { [c, b, a] })
}
