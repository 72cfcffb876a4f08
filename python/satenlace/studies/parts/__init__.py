"""What studies share: a hop and its two ends, an amplifier, a transponder, flux limits."""
