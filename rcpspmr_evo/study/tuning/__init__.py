"""Tuning the contenders of a study on training instances, with Optuna."""
