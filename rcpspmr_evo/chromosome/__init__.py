"""The seven parts, and genes to a plan and back. Nothing here knows of time."""
