"""Estimation from history, and calibration to prices."""
