"""A project under way."""
