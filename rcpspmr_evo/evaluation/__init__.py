"""The built-in fitness: reading genes and scheduling them, in one compiled call."""
