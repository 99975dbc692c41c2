"""The charts of the negative-rates page."""
