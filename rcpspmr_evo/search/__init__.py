"""What every algorithm shares: stopping, progress, history, settings and checkpoints."""
