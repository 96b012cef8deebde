//! The crate's error, and the checks that its entry points share.

/// Why a calculation gave no result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is outside its domain.
    #[error("{0}")]
    Invalid(String),
    /// The result cannot be had to the stated accuracy in bounded time.
    #[error("{what} cannot be computed accurately at {frequency:e} Hz: {cause}")]
    Inaccurate {
        /// The quantity.
        what: &'static str,
        /// The frequency, Hz.
        frequency: f64,
        /// The likely cause.
        cause: &'static str,
    },
    /// Coupled cavities that lose no power have no steady state.
    #[error("cavities {cavities:?} have no loss at sample {sample}")]
    Lossless {
        /// Indices of the cavities.
        cavities: Vec<usize>,
        /// Index of the first sample (frequency) at which this is so.
        sample: usize,
    },
    /// The system would not give the memory that the next step needs.
    #[error("there is no room for another {} MB", .0 >> 20)]
    OutOfMemory(usize),
    /// The progress callback asked to stop.
    #[error("interrupted")]
    Interrupted,
}

pub(crate) fn require(condition: bool, message: &str) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Invalid(message.to_owned())) }
}

/// Asks for so many `bytes` and gives them back. An ordinary allocation that fails would abort the process.
pub(crate) fn require_memory(bytes: usize) -> Result<(), Error> {
    let mut room = Vec::<u8>::new();
    let outcome = room.try_reserve_exact(bytes);
    std::hint::black_box(&room);
    outcome.map_err(|_| Error::OutOfMemory(bytes))
}

pub(crate) fn require_each(
    name: &str,
    values: &[f64],
    rule: &str,
    holds: impl Fn(f64) -> bool,
) -> Result<(), Error> {
    // Without an early exit, the usual case runs on vectors.
    if values.iter().fold(true, |all, &value| all & holds(value)) {
        return Ok(());
    }
    match values.iter().find(|&&value| !holds(value)) {
        None => Ok(()),
        Some(value) => Err(Error::Invalid(format!("{name} must be {rule}, not {value}"))),
    }
}

pub(crate) fn require_positive(name: &str, values: &[f64]) -> Result<(), Error> {
    require_each(name, values, "positive and finite", |v| v > 0.0 && v.is_finite())
}

pub(crate) fn require_non_negative(name: &str, values: &[f64]) -> Result<(), Error> {
    require_each(name, values, "finite and not negative", |v| v >= 0.0 && v.is_finite())
}

pub(crate) fn require_fraction(name: &str, values: &[f64]) -> Result<(), Error> {
    require_each(name, values, "between 0 and 1", |v| (0.0..=1.0).contains(&v))
}
