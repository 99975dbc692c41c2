"""What works on any model: simulation, Fokker–Planck, the bond PDE and trees."""
