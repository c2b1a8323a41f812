"""From a plan to its times and cost: the one place that knows when an activity can run."""
