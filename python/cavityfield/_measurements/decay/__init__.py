"""A cavity's decay time and Q, from a network analyser's sweeps."""
