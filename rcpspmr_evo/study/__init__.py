"""Running a study from a TOML file, and reporting on it."""
