//! A cavity's closed shell and the panels in it, ready for rays.

use super::Vector;
use super::hierarchy::{Hierarchy, Pending};
use super::triangle::{Ray, Triangle};
use crate::Error;
use crate::error::require;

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

pub(super) struct Hit {
    pub distance: f64,
    pub face: usize,
    pub with_normal: bool,
}

/// Faces with their bounding-volume hierarchy.
pub struct Scene {
    pub(super) faces: Vec<Face>,
    hierarchy: Hierarchy,
    /// A length far above rounding and far below any feature.
    pub(super) tolerance: f64,
}

impl Scene {
    /// The faces that are no panels must form a closed shell.
    pub fn new(faces: Vec<Face>) -> Result<Self, Error> {
        require((4..1 << 30).contains(&faces.len()), "a shell needs at least four triangles")?;
        let corners = || faces.iter().flat_map(|face| face.triangle.0);
        require(
            corners().all(|corner| corner.iter().all(|part| part.abs() < 1e9)),
            "a coordinate is not finite or too large",
        )?;
        let start = faces[0].triangle.bounds();
        let bounds = corners().fold(start, |[low, high], corner| [low.inf(&corner), high.sup(&corner)]);
        let hierarchy = Hierarchy::new(faces.iter().map(|face| face.triangle.bounds()), bounds);
        let tolerance = 1e-9 * (bounds[1] - bounds[0]).norm() + 1e-14 * bounds[0].amax();
        Ok(Self { faces, hierarchy, tolerance })
    }

    /// Whether each point is inside the shell.
    pub fn contains(&self, points: &[Vector]) -> Vec<bool> {
        // No edge of a drawn shape lines up with this direction.
        let direction = Vector::new(0.412_310_562_5, 0.573_205_080_7, 0.707_106_431_9).normalize();
        let mut pending = Pending::default();
        let contains = |point: &Vector| {
            let ray = Ray::new(*point, direction);
            let mut winding = 0;
            self.hierarchy.walk(&ray, &mut pending, |index| {
                let face = &self.faces[index];
                match face.triangle.meet(&ray) {
                    Some((distance, outwards)) if distance > 0.0 && !face.is_panel => {
                        winding += if outwards { 1 } else { -1 }
                    }
                    _ => {}
                }
                f64::INFINITY
            });
            winding > 0
        };
        points.iter().map(contains).collect()
    }

    /// The first face that the ray meets after it has travelled `start`.
    ///
    /// The shell counts only from the inside, and from slightly before the start, so a ray that
    /// rounding has put beyond a wall still meets it.
    pub(super) fn first_hit(&self, ray: &Ray, start: f64, pending: &mut Pending) -> Option<Hit> {
        let mut nearest = None;
        let mut limit = f64::INFINITY;
        self.hierarchy.walk(ray, pending, |index| {
            let face = &self.faces[index];
            if let Some((distance, with_normal)) = face.triangle.meet(ray) {
                let ahead = match face.is_panel {
                    true => distance > start * (1.0 + 1e-12),
                    false => with_normal && distance > start - self.tolerance,
                };
                if ahead && distance < limit {
                    limit = distance;
                    nearest = Some(Hit { distance: distance.max(start), face: index, with_normal });
                }
            }
            limit
        });
        nearest
    }
}
