"""Instances, results and the checker. No solver is imported here."""
