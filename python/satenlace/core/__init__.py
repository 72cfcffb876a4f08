"""What every layer shares: errors, ranges, the result tree and the 1978 TWT table."""
