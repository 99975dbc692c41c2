"""Prices of bonds and options."""
