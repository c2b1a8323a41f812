"""An instance as flat arrays of whole numbers, and a plan in the same terms."""
