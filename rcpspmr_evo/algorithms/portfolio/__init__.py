"""The lanes that `auto` runs side by side."""
