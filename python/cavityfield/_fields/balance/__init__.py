"""The power balance as a source's field: even over each cavity, with bounds for all that is not."""
