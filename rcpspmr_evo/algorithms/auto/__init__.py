"""The default solver, and everything that only it uses."""
