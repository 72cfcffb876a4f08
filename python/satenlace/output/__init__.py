"""Text, JSON, CSV, plots and HTML, for any result."""
