"""The views of the mean-reversion page."""
