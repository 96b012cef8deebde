//! Which sides of the fragments border the same space: those that a path through it connects.

use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, UnitSphere};
use rand_pcg::Pcg64Mcg;

use super::divide::centre;
use super::each;
use super::fragments::Fragments;
use super::paths::{Path, until};
use crate::rays::{Vector, fan};
use crate::sets::Sets;
use crate::{Error, Threads};

/// A path round an edge, in clearances into the face and off it. It ends on the face's other side.
/// The numbers are uneven, so that no drawn shape meets a corner of it.
const ROUND_EDGE: [[f64; 2]; 6] =
    [[2.03, 0.0], [2.03, 1.87], [-2.11, 1.87], [-2.11, -1.93], [2.03, -1.93], [2.03, 0.1]];
/// No corner of it is further from the edge.
pub(super) const ROUND_EDGE_REACH: f64 = 3.0;
const SPOTS_ON_EDGE: [f64; 3] = [0.473, 0.131, 0.859];
const ROUNDS_OF_RAYS: usize = 4;
/// A set with less room than a square of so many clearances is a sliver.
const SLIVER_SIZE: f64 = 10.0;

impl Fragments {
    /// The corners of the path round the edge of a `side` at `spot`.
    pub(super) fn round_edge(&self, side: usize, spot: Vector, along: &Vector) -> [Vector; 6] {
        let inward = self.list[side / 2].normal.cross(along).normalize();
        ROUND_EDGE.map(|[into, off]| spot + (inward * into + self.facing(side) * off) * self.clearance)
    }

    /// Where a `path` round an edge from a `side` lands `among` some fragments, if that is sure.
    fn beyond(&self, side: usize, path: &[Vector; 6], among: &[usize]) -> Option<usize> {
        for (index, ends) in path.windows(2).enumerate() {
            let leg = (ends[0], ends[1] - ends[0]);
            let landing = self.follow(leg, (index == 0).then_some(side / 2), among);
            let is_sure = among.iter().all(|&fragment| self.clears(until(leg, landing), fragment));
            if landing.is_some() || !is_sure {
                return landing.filter(|_| is_sure).map(|landing| landing.side);
            }
        }
        None
    }

    /// The sure links from a fragment's sides round its unjoined edges.
    fn neighbours(&self, fragment: usize) -> Vec<[usize; 2]> {
        let mut links = Vec::new();
        // Its neighbours that are touched will come round to it.
        if self.list[fragment].is_inland && self.edges(fragment).any(|edge| edge.1) {
            return links;
        }
        for ((start, step), _) in self.edges(fragment).filter(|edge| !edge.1) {
            let is_long = step.norm() > 100.0 * self.clearance;
            for share in &SPOTS_ON_EDGE[..if is_long { 3 } else { 1 }] {
                let (spot, sides) = (start + step * *share, [2 * fragment, 2 * fragment + 1]);
                let paths = sides.map(|side| (side, self.round_edge(side, spot, &step)));
                if self.holds(fragment, &paths[0].1[0], self.clearance) {
                    let near = self.near(&spot, &step, ROUND_EDGE_REACH * self.clearance);
                    links.extend(
                        paths
                            .iter()
                            .filter_map(|(side, path)| Some([*side, self.beyond(*side, path, &near)?])),
                    );
                }
            }
        }
        links
    }

    /// A random ray of this `length` from inside a side: the side where it ends, and its path there.
    fn glance(&self, side: usize, length: f64, rng: &mut Pcg64Mcg) -> (usize, Path) {
        let polygon = self.polygon(side / 2);
        let start =
            centre(polygon).lerp(&polygon[rng.random_range(0..polygon.len())], 0.5 * rng.random::<f64>());
        let direction = self.facing(side) * 1.05 + Vector::from(UnitSphere.sample(rng));
        let path = (start, direction.normalize() * length);
        let landing = self.cast(path, Some(side / 2));
        (landing.map_or(2 * self.list.len(), |landing| landing.side), until(path, landing))
    }

    /// A fragment's area, unless it is too narrow for a sure path to start on.
    fn roomy_area(&self, fragment: usize) -> f64 {
        let polygon = self.polygon(fragment);
        let is_roomy = self.holds(fragment, &centre(polygon), self.clearance);
        if is_roomy { fan(polygon).map(|part| part.area_normal().norm() / 2.0).sum() } else { 0.0 }
    }

    /// The number of each side's space, from 0 for the outside. A ray of `length` leaves the mesh.
    pub(super) fn spaces(&self, length: f64, threads: Threads) -> Result<Vec<usize>, Error> {
        let outside = 2 * self.list.len();
        // The last item stands for all that is outside the mesh.
        let mut sets = Sets::new(outside + 1);
        self.joints.iter().for_each(|&sides| sets.unite(sides));
        let neighbours = each(self.list.len(), threads, |fragment| self.neighbours(fragment))?;
        neighbours.into_iter().flatten().for_each(|sides| sets.unite(sides));

        // The sets are now whole surfaces, and rays tell which of them face each other.
        let areas = each(self.list.len(), threads, |fragment| self.roomy_area(fragment))?;
        let (least, mut linked) = ((SLIVER_SIZE * self.clearance).powi(2), vec![outside]);
        let mut starts = Vec::new();
        for round in 0..ROUNDS_OF_RAYS {
            // The first round joins nearly all that can be joined.
            if round < 2 {
                starts = spread(&sets.roots()[..outside], &areas, least);
            }
            let links = each(starts.len(), threads, |ray| {
                let mut rng = Pcg64Mcg::seed_from_u64((ray * ROUNDS_OF_RAYS + round) as u64);
                let (end, path) = self.glance(starts[ray], length, &mut rng);
                self.is_sure(path).then_some([starts[ray], end])
            })?;
            for sides in links.into_iter().flatten() {
                sets.unite(sides);
                linked.push(sides[0]);
            }
        }

        // A sliver has no room for a sure path. It follows one other set, so it never bridges two spaces.
        let roots = sets.roots();
        let mut is_linked = vec![false; roots.len()];
        linked.iter().for_each(|&side| is_linked[roots[side]] = true);
        let slivers: Vec<usize> =
            (0..outside).filter(|&side| roots[side] == side && !is_linked[side]).collect();
        let followed = each(slivers.len(), threads, |index| {
            let mut rng = Pcg64Mcg::seed_from_u64(index as u64);
            let mut glance = || self.glance(slivers[index], length, &mut rng).0;
            (0..8).map(|_| glance()).find(|&end| is_linked[roots[end]]).unwrap_or_else(glance)
        })?;
        slivers.into_iter().zip(followed).for_each(|sides| sets.unite(sides.into()));

        let mut spaces = sets.roots();
        let mut count = 0;
        for side in (0..=outside).rev() {
            // A root is the last of its set, so it has its number before the others ask for it.
            let is_root = spaces[side] == side;
            spaces[side] = if is_root { count } else { spaces[spaces[side]] };
            count += usize::from(is_root);
        }
        Ok(spaces)
    }
}

/// Some sides of each set with more than the `least` area, at even steps of it. `areas` are by fragment.
fn spread(roots: &[usize], areas: &[f64], least: f64) -> Vec<usize> {
    let mut totals = vec![0.0; roots.len() + 1];
    roots.iter().enumerate().for_each(|(side, &root)| totals[root] += areas[side / 2]);
    let sets = totals.iter().filter(|&&total| total > least).count();
    let each = (10_000 / sets.max(1)).clamp(2, 48) as f64;
    let (mut due, mut chosen) = (vec![0.5; totals.len()], Vec::new());
    for (side, &root) in roots.iter().enumerate().filter(|&(_, &root)| totals[root] > least) {
        due[root] += each * areas[side / 2] / totals[root];
        while due[root] >= 1.0 {
            due[root] -= 1.0;
            chosen.push(side);
        }
    }
    chosen
}
