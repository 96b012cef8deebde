//! The tiled sweep against a plain loop, and the pulse against its aliases.

use std::array::from_fn;

use super::absorber::decay_and_weight;
use super::pulse::Pulse;
use super::sweep::{Taps, Tiling, sweep};
use super::update::Scheme;
use super::{COURANT, Currents, Model, Settings};
use crate::IMPEDANCE;

const FREQUENCY: f64 = 400e6;
const SAMPLES: usize = 6;

/// E and η H after `steps`, cell by cell in the model's own axes. The one current is electric.
fn plain_loop(model: &Model, pulse: &Pulse, steps: usize) -> Vec<f64> {
    let (shape, cells) = (model.shape, model.cells());
    let strides = [shape[1] * shape[2], shape[2], 1];
    let (mut fields, mut memories) = (vec![0.0; 6 * cells], vec![[0.0; 3]; 6 * cells]);
    for step in 0..steps {
        for field in (3 * cells..6 * cells).chain(0..3 * cells) {
            let (is_h, axis, cell) = (field >= 3 * cells, field / cells % 3, field % cells);
            let place: [usize; 3] = from_fn(|along| cell / strides[along] % shape[along]);
            let [next, after] = [(axis + 1) % 3, (axis + 2) % 3];
            if !is_h && (place[next] == 0 || place[after] == 0) {
                continue;
            }
            let mut difference = |component: usize, along: usize| {
                let at = (component + if is_h { 0 } else { 3 }) * cells + cell;
                let (plain, offset) = match (is_h, place[along] + 1 < shape[along]) {
                    (false, _) => (fields[at] - fields[at - strides[along]], 0.0),
                    (true, true) => (fields[at + strides[along]] - fields[at], 0.5),
                    (true, false) => (-fields[at], 0.5),
                };
                let (position, lowest) = (place[along] as f64 + offset, FREQUENCY * model.time_step());
                let [decay, weight] = decay_and_weight(position, shape[along], model.layers[along], lowest);
                memories[field][along] = decay * memories[field][along] + plain;
                plain + weight * memories[field][along]
            };
            let mut curl = difference(after, next) - difference(next, after);
            if is_h {
                fields[field] -= COURANT * curl;
                continue;
            }
            if field == model.currents.fields[0] {
                let entries = pulse.entries_in_a_step;
                let current = |entry| f64::from(*pulse.table.get(step * entries + entry).unwrap_or(&0.0));
                curl -= IMPEDANCE * (current(entries / 2) + current(entries.div_ceil(2))) / 2.0;
            }
            let medium = usize::from(model.media[field]);
            let loss = model.conductivity[medium] * IMPEDANCE * model.cell / 2.0;
            let inertia = model.permittivity[medium] / COURANT;
            let updated = ((inertia - loss) * fields[field] + curl) / (inertia + loss);
            fields[field] = if loss.is_finite() { updated } else { 0.0 };
        }
    }
    fields
}

#[test]
fn every_tiling_gives_the_plain_loops_fields() {
    for (shape, layers) in [
        ([27, 9, 11], [[3, 4], [2, 2], [0, 3]]),
        ([10, 16, 7], [[0, 2], [9, 5], [2, 0]]),
        ([5, 8, 21], [[0, 0], [3, 1], [0, 0]]),
    ] {
        let cells: usize = shape.iter().product();
        // Air at the low end of x, and elsewhere a scatter of all media.
        let medium =
            |edge: usize| if edge % cells < cells / 2 { 0 } else { (edge * edge % 101 / 20 % 4) as u16 };
        let model = Model {
            shape,
            cell: 0.05,
            layers,
            media: &(0..3 * cells).map(medium).collect::<Vec<_>>(),
            permittivity: &[1.0, 6.5, 40.0, 1.0],
            conductivity: &[0.0, 0.0, 0.5, f64::INFINITY],
            currents: Currents {
                fields: &[cells + (shape[1] + 4) * shape[2] + 3],
                amplitudes: &[1.0],
                delays: &[0.0],
            },
        };
        let settings = Settings { frequencies: &[FREQUENCY], keep: &[], tolerance: 0.0, longest: 0.0 };
        let scheme = Scheme::new(&model, &settings).unwrap();
        let taps = Taps::new(&scheme, 0..6 * cells);
        let tiled = |[workers, depth, stride, strip]: [usize; 4]| {
            let tiling = Tiling { workers, depth, stride, strip };
            sweep(&scheme, &taps, tiling, |samples| Ok(samples.iter().nth(SAMPLES - 1).unwrap())).unwrap()
        };
        let simplest = tiled([1, 1, 100, 100]);
        for tiling in [[1, 8, 16, 4], [2, 3, 2, 1], [5, 2, 1, 3], [3, 20, 5, 7]] {
            assert!(tiled(tiling) == simplest, "{shape:?} cut as {tiling:?}");
        }
        let expected = plain_loop(&model, &scheme.drive.pulse, SAMPLES * scheme.drive.pulse.interval);
        let peak = expected.iter().fold(0.0, |peak, it| it.abs().max(peak));
        assert!(peak > 1.0);
        for (field, (&found, expected)) in simplest.iter().zip(expected).enumerate() {
            assert!((f64::from(found) - expected).abs() < 1e-5 * peak, "field {field} of {shape:?}");
        }
    }
}

#[test]
fn no_alias_of_the_pulse_falls_in_its_band() {
    for centre in [0.001, 0.0026, 0.014, 0.043, 0.09] {
        for (half_width, brief) in
            [(0.0, 1e9), (0.05, 1e9), (0.05, 800.0), (0.05, 1.0), (0.33, 1e9), (0.55, 1.0)]
        {
            let pulse = Pulse::new([centre * (1.0 - half_width), centre * (1.0 + half_width)], brief);
            for place in -10..=10 {
                let wanted = centre * (1.0 + half_width * f64::from(place) / 10.0);
                let aliases = (1..pulse.interval.min(20)).map(|n| n as f64 / pulse.interval as f64);
                let aliases = aliases.flat_map(|shift| [wanted - shift, wanted + shift]);
                let worst = aliases.map(|alias| pulse.spectrum(alias).norm()).fold(0.0, f64::max);
                assert!(worst < 1e-5 * pulse.spectrum(wanted).norm(), "{centre} +- {half_width}");
            }
        }
    }
}
