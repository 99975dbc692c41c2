"""The views of the two-factor page."""
