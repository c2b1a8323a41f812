"""Instances and results. No solver is imported here."""
