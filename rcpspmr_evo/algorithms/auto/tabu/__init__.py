"""Tabu search on critical blocks, with path relinking: for job shops, flexible or not, with set-up times."""
