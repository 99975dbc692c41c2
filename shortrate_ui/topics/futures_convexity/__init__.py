"""The charts of the futures-convexity page."""
