"""A source's field by one of three methods, behind one interface, and field maps."""
