"""Colours after Okabe and Ito and Paul Tol: colour-blind safe, and legible on light and dark."""

BLUE = "#1f7fc4"
VERMILION = "#d55e00"
GREEN = "#009e73"
PURPLE = "#bb5f9b"
AMBER = "#c98a00"
SKY = "#3aa3dc"
WINE = "#c44e62"
TEAL = "#35998a"
INDIGO = "#7d70d6"
OLIVE = "#8f8f2b"
BROWN = "#b5703c"
MOSS = "#6a9a3a"
SLATE = "#5f86a0"
GREY = "#7b818c"

# For lines that are not models. Give them different dashes too.
SERIES = (BLUE, VERMILION, GREEN, PURPLE, AMBER, INDIGO, TEAL, WINE)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")

MODEL_COLOURS = {
    "Vasicek": BLUE,
    "CIR": VERMILION,
    "CKLS": GREEN,
    "Affine": TEAL,
    "Ho–Lee": SKY,
    "Hull–White": PURPLE,
    "Extended CIR": OLIVE,
    "CIR++": WINE,
    "Black–Karasinski": AMBER,
    "BDT": BROWN,
    "Dothan": SLATE,
    "Two-factor Hull–White": INDIGO,
    "Hull–White SABR": MOSS,
    "Market": GREY,
}


def faded(colour: str, opacity: float) -> str:
    """A palette colour made translucent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
