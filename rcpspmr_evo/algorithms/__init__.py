"""One file an algorithm. Each is a function that takes a `Search`, and its settings as keywords."""
