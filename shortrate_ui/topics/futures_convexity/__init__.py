"""The views of the futures convexity page."""
