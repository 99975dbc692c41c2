"""What a model is: its drift, its volatility and its closed forms."""
