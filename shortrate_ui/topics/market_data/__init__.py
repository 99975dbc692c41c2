"""The views of the market-data page."""
