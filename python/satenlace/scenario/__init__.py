"""Reading scenario files: text, units, keys and overrides. Knows no study."""
