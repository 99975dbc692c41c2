"""The charts of the stochastic-volatility page."""
