"""File readers and the bundled series."""
