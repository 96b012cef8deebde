//! The tiled sweep against a plain loop.
