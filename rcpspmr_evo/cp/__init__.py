"""The CP-SAT model, and everything that knows OR-Tools."""
