"""The views of the Fokker–Planck page."""
