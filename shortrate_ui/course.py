"""The course: its chapters and pages, in teaching order."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Topic:
    """A page's address, its title, and the one question that it answers.

    A `tool` teaches no topic, and draws itself.
    """

    address: str
    title: str
    question: str
    tool: bool = False

    @property
    def script(self) -> str:
        return f"pages/{self.address}.py" if self.address else "app.py"


HOME = Topic("", "Short Rate Lab", "How does one interest rate set the price of every bond?")
PRACTICE = Topic("practice", "Practice", "Can you work it out yourself?", tool=True)
LESSON = Topic("lesson", "Lesson", "What will you show, and in what order?", tool=True)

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
        Topic("bond_equation", "The bond equation", "Why must every bond obey the same equation?"),
        Topic("derivation", "Derivation", "How does the bond equation become a formula?"),
        Topic(
            "yield_curve_shapes",
            "Yield curve shapes",
            "When is the yield curve normal, humped or inverse?",
        ),
    ),
    "Fitting the market": (
        Topic("market_data", "Market data", "How do quoted rates become a yield curve?"),
        Topic("estimation", "Estimation", "What does history say about the parameters?"),
        Topic("curve_fitting", "Curve fitting", "How can a model match today's curve exactly?"),
        Topic("bdt_tree", "BDT tree", "How is a tree of rates fitted to yields and volatilities?"),
    ),
    "Derivatives": (
        Topic("options", "Options", "What is an option on a bond or a rate worth?"),
        Topic(
            "volatility_calibration",
            "Volatility calibration",
            "Which volatility do option prices imply?",
        ),
        Topic(
            "futures_convexity",
            "Futures convexity",
            "Why is a futures rate above the forward rate?",
        ),
    ),
    "Beyond one factor": (
        Topic("two_factors", "Two factors", "What does a second source of risk add?"),
        Topic(
            "stochastic_volatility",
            "Stochastic volatility",
            "What changes when volatility is random too?",
        ),
    ),
    "Workshop": (
        Topic("compare_models", "Compare models", "Which model suits which job?"),
        Topic("your_model", "Your model", "What does a model of your own do?"),
        PRACTICE,
        LESSON,
    ),
}

MENU = (HOME, *(page for pages in CHAPTERS.values() for page in pages))
TOPICS = tuple(page for page in MENU[1:] if not page.tool)


def topic(address: str) -> Topic:
    """The page at an address. Home's is the empty string."""
    return {page.address: page for page in MENU}[address]
