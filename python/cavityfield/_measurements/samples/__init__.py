"""Field samples from a probe or a solver, and their comparison with the estimate."""
