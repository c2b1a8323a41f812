"""Everything that knows pyswarms."""
