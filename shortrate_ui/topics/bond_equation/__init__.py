"""The tabs of the bond equation page."""
