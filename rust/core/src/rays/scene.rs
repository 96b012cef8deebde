//! A cavity's closed shell and the panels in it, ready for rays.
//!
//! Inside this module and its siblings, every point is relative to the scene's centre. A cavity far from
//! the origin thus keeps its digits.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::OnceLock;

use fearless_simd::{Level, dispatch, prelude::*};

use super::Vector;
use super::boxes::WIDTH;
use super::hierarchy::Hierarchy;
use super::patches::Patches;
use super::triangle::{Ray, Triangle};
use super::walk::{GROUP, MOST_FACES, Walk};
use crate::Error;
use crate::error::require;

const NO_FACE: u64 = u64::MAX;
/// So many points are tested against every face in less time than a hierarchy takes to build.
const FEW_POINTS: usize = 48;

/// One triangle of the scene.
#[derive(Debug, Clone)]
pub struct Face {
    /// Where it is. On the shell, the normal points out of the cavity.
    pub triangle: Triangle,
    /// Index of its [`Surface`](super::Surface).
    pub surface: usize,
    /// Whether it stands inside the cavity, and is lit from both sides.
    pub is_panel: bool,
    /// Triangles that lie on this one, each with a surface of its own.
    pub patches: Vec<(Triangle, usize)>,
}

/// All that most rays need of a face.
#[repr(align(64))]
struct Plane {
    normal: Vector,
    offset: f64,
    patches: Range<u32>,
    surface: u32,
    is_panel: bool,
}

/// The search for the first face that a ray meets after it has travelled `start`, and before `limit`.
#[derive(Clone, Copy)]
pub(super) struct Search {
    pub ray: Ray,
    start: f64,
    limit: f64,
    /// Twice the index of the face at the `limit`, and one more if the ray runs with its normal.
    nearest: u64,
}

impl Search {
    #[inline(always)]
    pub fn new(ray: &Ray, start: f64, limit: f64) -> Self {
        Self { ray: *ray, start, limit, nearest: NO_FACE }
    }
}

/// Where a ray meets a face. The unit normal `facing` points back to the ray's side.
pub(super) struct Hit {
    pub distance: f64,
    pub facing: Vector,
    pub with_normal: bool,
    pub surface: usize,
    pub is_panel: bool,
}

/// Faces with their bounding-volume hierarchy.
pub struct Scene {
    pub(super) centre: Vector,
    pub(super) faces: Vec<Face>,
    /// A length far above rounding and far below any feature.
    pub(super) tolerance: f64,
    /// One more than the highest index of a surface.
    pub(super) surfaces: usize,
    half_size: Vector,
    planes: Vec<Plane>,
    patches: Vec<Patches>,
    /// Built on first use, since a sweep needs none.
    hierarchy: OnceLock<Hierarchy>,
}

impl Scene {
    /// The faces that are no panels must form a closed shell.
    pub fn new(mut faces: Vec<Face>) -> Result<Self, Error> {
        require(faces.len() >= 4, "a shell needs at least four triangles")?;
        require(faces.len() <= MOST_FACES, "there are too many triangles")?;
        let corners = || faces.iter().flat_map(|face| face.triangle.0);
        require(
            corners().all(|corner| corner.iter().all(|part| part.abs() < 1e9)),
            "a coordinate is not finite or too large",
        )?;
        let start = faces[0].triangle.bounds();
        let [low, high] = corners().fold(start, |[low, high], corner| [low.inf(&corner), high.sup(&corner)]);
        let (centre, size) = ((low + high) / 2.0, (high - low).norm());
        let (mut planes, mut patches, mut surfaces) = (Vec::with_capacity(faces.len()), Vec::new(), 0);
        for face in &mut faces {
            face.triangle = face.triangle.relative_to(&centre);
            surfaces = surfaces.max(face.surface + 1);
            for (triangle, surface) in &mut face.patches {
                *triangle = triangle.relative_to(&centre);
                surfaces = surfaces.max(*surface + 1);
            }
            let first = patches.len() as u32;
            patches.extend(face.patches.chunks(WIDTH).map(|eight| Patches::new(eight, 2e-7 * size)));
            let normal = face.triangle.area_normal().try_normalize(0.0).unwrap_or(Vector::z());
            planes.push(Plane {
                normal,
                offset: normal.dot(&face.triangle.0[0]),
                patches: first..patches.len() as u32,
                surface: face.surface as u32,
                is_panel: face.is_panel,
            });
        }
        let (hierarchy, half_size) = (OnceLock::new(), (high - low) / 2.0);
        Ok(Self { centre, faces, tolerance: 1e-9 * size, surfaces, half_size, planes, patches, hierarchy })
    }

    #[inline(always)]
    fn hierarchy(&self) -> &Hierarchy {
        self.hierarchy.get_or_init(|| Hierarchy::new(&self.faces, 2.0 * self.half_size.norm()))
    }

    /// Whether each point is inside the shell.
    pub fn contains(&self, points: &[Vector]) -> Vec<bool> {
        // No edge of a drawn shape lines up with this direction.
        let direction = Vector::new(0.412_310_562_5, 0.573_205_080_7, 0.707_106_431_9).normalize();
        let (mut windings, mut walk) = (vec![0; points.len()], Walk::default());
        // Far from the scene, single precision would not do.
        let is_near =
            |origin: &Vector| (0..3).all(|axis| origin[axis].abs() <= self.half_size[axis] + self.tolerance);
        let rays = points.iter().map(|point| Ray { origin: point - self.centre, direction });
        let (mut near, mut group) =
            (rays.zip(&mut windings).filter(|(ray, _)| is_near(&ray.origin)), Vec::new());
        let turn = |face: usize, meeting: Option<(f64, bool)>| match meeting {
            Some((distance, outwards)) if distance > 0.0 && !self.planes[face].is_panel => {
                if outwards {
                    1
                } else {
                    -1
                }
            }
            _ => 0,
        };
        if points.len() <= FEW_POINTS && self.hierarchy.get().is_none() {
            for (ray, winding) in near {
                let faces = self.faces.iter().enumerate();
                *winding = faces.map(|(index, face)| turn(index, face.triangle.meet(&ray))).sum();
            }
            return windings.into_iter().map(|winding| winding > 0).collect();
        }
        dispatch!(Level::new(), simd => loop {
            group.clear();
            group.extend(near.by_ref().take(GROUP));
            let rays = group.iter().map(|(ray, _)| (ray, f64::INFINITY));
            walk.find_candidates::<_, true>(simd, self.hierarchy(), rays);
            for (ray, face, is_sure) in walk.candidates() {
                let (ray, winding) = &mut group[ray];
                **winding += turn(face, self.meet(face, is_sure, ray));
            }
            if group.len() < GROUP {
                break;
            }
        });
        windings.into_iter().map(|winding: i32| winding > 0).collect()
    }

    /// How far each ray travels before it meets a face, given its origin and its unit direction. Panels
    /// count from both sides, and the shell only from the inside. It is infinite if the ray meets none.
    pub fn distances(&self, rays: &[[Vector; 2]]) -> Vec<f64> {
        let (mut walk, mut searches, mut found) =
            (Walk::default(), Vec::new(), Vec::with_capacity(rays.len()));
        dispatch!(Level::new(), simd => for group in rays.chunks(GROUP) {
            searches.clear();
            searches.extend(group.iter().map(|&[origin, direction]| {
                Search::new(&Ray { origin: origin - self.centre, direction }, 0.0, f64::INFINITY)
            }));
            self.search(simd, &mut searches, &mut walk);
            found.extend(searches.iter().map(|search| search.limit));
        });
        found
    }

    /// The distance to a face, and whether the ray runs with its normal. Only a ray that passes close
    /// to an edge needs the exact test.
    #[inline(always)]
    fn meet(&self, face: usize, is_sure: bool, ray: &Ray) -> Option<(f64, bool)> {
        if !is_sure {
            return self.faces[face].triangle.meet(ray);
        }
        let Plane { normal, offset, .. } = &self.planes[face];
        let cosine = normal.dot(&ray.direction);
        Some(((offset - normal.dot(&ray.origin)) / cosine, cosine > 0.0))
    }

    /// Carries out up to [`GROUP`] searches.
    ///
    /// The shell counts only from the inside, and from slightly before the start, so a ray that
    /// rounding has put beyond a wall still meets it.
    #[inline(always)]
    pub(super) fn search<S: Simd>(&self, simd: S, searches: &mut [Search], walk: &mut Walk) {
        let rays = searches.iter().map(|search| (&search.ray, search.limit));
        walk.find_candidates::<S, false>(simd, self.hierarchy(), rays);
        for (ray, face, is_sure) in walk.candidates() {
            let search = &mut searches[ray];
            let Some((distance, with_normal)) = self.meet(face, is_sure, &search.ray) else { continue };
            let (is_panel, start) = (self.planes[face].is_panel, search.start);
            let earliest = [start - self.tolerance, start * (1.0 + 1e-12)][usize::from(is_panel)];
            let is_nearer = (is_panel | with_normal) & (distance > earliest) & (distance < search.limit);
            let nearer = [distance.to_bits(), 2 * face as u64 + u64::from(with_normal)];
            search.limit = f64::from_bits(select_unpredictable(is_nearer, nearer[0], search.limit.to_bits()));
            search.nearest = select_unpredictable(is_nearer, nearer[1], search.nearest);
        }
    }

    /// Carries out one search alone.
    #[inline(always)]
    pub(super) fn first_hit<S: Simd>(&self, simd: S, search: Search, walk: &mut Walk) -> Option<Hit> {
        let mut searches = [search];
        self.search(simd, &mut searches, walk);
        self.hit(simd, &searches[0])
    }

    /// What a search has found.
    #[inline(always)]
    pub(super) fn hit<S: Simd>(&self, simd: S, search: &Search) -> Option<Hit> {
        if search.nearest == NO_FACE {
            return None;
        }
        let (face, with_normal) = (search.nearest / 2, search.nearest % 2 == 1);
        let (plane, ray, distance) =
            (&self.planes[face as usize], &search.ray, search.limit.max(search.start));
        let mut surface = plane.surface as usize;
        for index in plane.patches.clone() {
            if let Some(patch) = self.patches[index as usize].surface_at(simd, &ray.at(distance)) {
                surface = patch;
                break;
            }
        }
        let facing = plane.normal * [1.0, -1.0][usize::from(with_normal)];
        Some(Hit { distance, facing, with_normal, surface, is_panel: plane.is_panel })
    }
}
