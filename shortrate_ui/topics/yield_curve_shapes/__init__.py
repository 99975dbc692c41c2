"""The charts of the page on yield curve shapes."""
