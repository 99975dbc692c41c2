"""Short rates that are driven by two sources of risk."""
