"""The views of the options page."""
