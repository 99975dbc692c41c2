"""The views of the Black–Derman–Toy page."""
