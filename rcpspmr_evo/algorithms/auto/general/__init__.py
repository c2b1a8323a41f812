"""The general search, which knows every rule: simulated annealing on plans, through the shared scheduler."""
