//! `cavityfield._core`: flat arrays in, flat arrays out, and the GIL released in between.

mod chi;
mod convert;
mod kernels;
mod ray_job;
mod rays;
mod spaces;
mod table;
mod wave;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::chi::Chi;
    #[pymodule_export]
    use crate::convert::LosslessError;
    #[pymodule_export]
    use crate::kernels::{
        diffuse, plane_wave, rectangle_transmission, small_ellipse_strength, solve_network, sphere_absorption,
    };
    #[pymodule_export]
    use crate::ray_job::{Emitter, Grid, RayJob, Tally};
    #[pymodule_export]
    use crate::rays::{Scene, overlaps};
    #[pymodule_export]
    use crate::spaces::{Spaces, area_normals, cut, seal, weld};
    #[pymodule_export]
    use crate::table::scan_table;
    #[pymodule_export]
    use crate::wave::{WaveSolution, compartments, find_gaps, solve_wave};

    #[pymodule_export]
    const SPEED_OF_LIGHT: f64 = cavityfield_core::SPEED_OF_LIGHT;
    #[pymodule_export]
    const IMPEDANCE: f64 = cavityfield_core::IMPEDANCE;
    #[pymodule_export]
    const MOST_BOUNCES: usize = cavityfield_core::rays::MOST_BOUNCES;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
