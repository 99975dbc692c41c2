"""The charts of the curve-fitting page."""
