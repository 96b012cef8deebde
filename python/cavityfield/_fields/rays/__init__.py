"""Monte Carlo ray tracing in a cavity with a geometry."""
