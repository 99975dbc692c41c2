"""The tabs of the volatility calibration page."""
