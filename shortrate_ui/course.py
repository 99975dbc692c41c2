"""The course: its chapters and pages, in teaching order."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Topic:
    """A page's address, its title, and the one question that it answers."""

    address: str
    title: str
    question: str

    @property
    def script(self) -> str:
        return f"pages/{self.address}.py" if self.address else "app.py"


HOME = Topic("", "Short Rate Lab", "How does one interest rate set the price of every bond?")

CHAPTERS: dict[str, tuple[Topic, ...]] = {
    "How the rate moves": (
        Topic("mean_reversion", "Mean reversion", "What pulls the short rate back, and how fast?"),
        Topic("negative_rates", "Negative rates", "How likely is the rate to fall below zero?"),
        Topic(
            "fokker_planck",
            "Fokker–Planck",
            "How does the distribution of the rate spread out and settle?",
        ),
    ),
    "Bonds": (
        Topic("derivation", "Derivation", "How does the bond equation become a formula?"),
        Topic(
            "yield_curve_shapes",
            "Yield curve shapes",
            "When is the yield curve normal, humped or inverse?",
        ),
    ),
    "Fitting the market": (
        Topic("bdt_tree", "BDT tree", "How is a tree of rates fitted to yields and volatilities?"),
    ),
}

TOPICS = tuple(page for pages in CHAPTERS.values() for page in pages)


def topic(address: str) -> Topic:
    """The page at an address. Home's is the empty string."""
    return {page.address: page for page in (HOME, *TOPICS)}[address]
