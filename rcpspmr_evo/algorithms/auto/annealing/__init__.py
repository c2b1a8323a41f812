"""Simulated annealing on a smoothed makespan: for the paper's case, where an activity has one resource to itself."""
