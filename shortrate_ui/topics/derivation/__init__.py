"""The views of the derivation page. Each imports SymPy only when it is drawn."""
