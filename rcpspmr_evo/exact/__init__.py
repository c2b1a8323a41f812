"""The CP-SAT model, and lower bounds. Only `model` and `solver` import OR-Tools."""
