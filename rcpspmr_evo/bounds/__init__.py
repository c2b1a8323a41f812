"""Relaxations that need no solver: their bounds, their prices, and the first plans that those suggest."""
