"""Models side by side: matched to one mean and variance, and measured in the same ways."""
