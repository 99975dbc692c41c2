"""Options on interest rates: from one bond option to caps, swaptions, trees and Bermudans."""

import shortrate_ui.startup
from shortrate_ui.blocks import Check
from shortrate_ui.page import Page, Scenario
from shortrate_ui.state import State
from shortrate_ui.topics.options import (
    bermudans,
    bonds,
    caps,
    code,
    convergence,
    maths,
    smiles,
    swaptions,
    trees,
)
from shortrate_ui.topics.options import settings as c

page = Page("options")

MORE = [c.CURVE, *c.MORE]
BOND = [c.MODEL, c.MONEYNESS, *c.PARAMETERS, c.KIND, c.EXPIRY, c.TENOR]
CAP = [c.MODEL, c.STRIKE, c.BASIS, *c.PARAMETERS, c.LENGTH, c.PERIOD]
SWAP = [c.MODEL, c.STRIKE, *c.PARAMETERS, c.SIDE, c.EXPIRY, c.TENOR]
TREE = [c.TREE_MODEL, c.STAGE, *c.PARAMETERS, c.STEPS, c.DT, c.CURVE]
RACE = [c.TREE_MODEL, c.STRIKE, *c.PARAMETERS, c.BERMUDAN, c.EXPIRY, c.TENOR]
SMILE = [c.MODEL, *c.PARAMETERS, c.CURVE, c.EXPIRY, c.TENOR]

page.view("bond", "Bond option", BOND, MORE)(bonds.bond_option)
page.view("caps", "Caps and floors", CAP, [c.BASIS_SLOPE, *MORE])(caps.strips)
page.view("swaption", "Swaption", SWAP, MORE)(swaptions.decomposition)
page.view("tree", "Trinomial tree", TREE, [c.MOMENTS, c.STEP, c.NODE, *c.CURVE_DETAILS])(
    trees.stages
)
page.view("bermudan", "Bermudan", SWAP, MORE)(bermudans.exercise)
page.view("convergence", "Convergence", RACE, [c.SIDE, *MORE])(convergence.side_by_side)
page.view("smile", "Implied volatility", SMILE, c.MORE)(smiles.smiles)

page.try_this(
    Scenario(
        "A stronger pull",
        "Raise κ from 0.1 to 0.5, and leave σ alone. What happens to the call on the bond?",
        options=("It gets dearer", "Nothing", "It loses over half its value"),
        answer="It loses over half its value",
        settings={"view": "bond", "kappa": 0.5},
        why="A larger κ does not make rates jumpier. It narrows the spread of the rate at expiry, "
        "and it makes the bond react less to that rate. Both shrink the bond's volatility.",
    ),
    Scenario(
        "A call that cannot pay",
        "In CIR with κ = 0.5, strike the call 15% above the forward price. What is it worth?",
        options=("A little", "Exactly nothing"),
        answer="Exactly nothing",
        settings={
            "view": "bond",
            "model": "cir",
            "kappa": 0.5,
            "sigma_cir": 0.2,
            "moneyness": 1.15,
        },
        why="The strike is below 100, but above what the bond would fetch even at a short rate of "
        "zero. CIR cannot go lower. A lognormal price has no such ceiling.",
    ),
    Scenario(
        "A wider basis",
        "LIBOR's basis over OIS widens from 20 to 70 bp. What else does the same to a cap?",
        options=("A strike 50 bp lower", "A strike 50 bp higher", "A larger σ"),
        answer="A strike 50 bp lower",
        settings={"view": "caps", "basis": 0.007},
        why="Only K − b enters the payoff. A basis that is known in advance adds no volatility, "
        "and the discounting stays on the OIS curve.",
    ),
    Scenario(
        "Swaption or cap",
        "One factor drives all rates. Is a payer swaption worth as much as the cap on its dates?",
        options=("The same", "Less", "More"),
        answer="Less",
        settings={"view": "swaption"},
        why="The swaption is decided once, at its expiry. Each caplet is decided at its own later "
        "date, with more known. Jamshidian's puts are not caplets: they all expire together.",
    ),
    Scenario(
        "A tree that stops growing",
        "With κ = 0.1 and yearly steps, how many nodes does the twentieth column have?",
        options=("5", "20", "39"),
        answer="5",
        settings={"view": "tree", "stage": 1, "steps": 20},
        why="Two nodes out, mean reversion pulls the mean down by 0.19 of the spacing. That is "
        "enough for the top node to branch level, down and twice down with positive chances.",
    ),
    Scenario(
        "In the money, and waiting",
        "On a Bermudan's first date the swap is worth a little more than nothing. Exercise?",
        options=("Yes", "No"),
        answer="No",
        settings={"view": "bermudan", "expiry": 1, "tenor": 10},
        why="Exercise gives up every later date. The swap must beat the value of waiting, so the "
        "boundary lies well above the rate at which the swap breaks even.",
    ),
    Scenario(
        "Black below zero",
        "The forward swap rate is negative. Which implied volatility still exists?",
        options=("Normal", "Black", "Both"),
        answer="Normal",
        settings={"view": "smile", "curve": "negative", "expiry": 1, "tenor": 2},
        why="Black's formula takes the logarithm of the rate, and a negative rate has none. The "
        "normal formula depends only on the gap between the forward rate and the strike.",
    ),
)

CHECKS = {
    "bond": bonds.checks,
    "caps": caps.checks,
    "swaption": swaptions.checks,
    "tree": trees.checks,
    "bermudan": bermudans.checks,
    "convergence": convergence.checks,
    "smile": smiles.checks,
}


@page.cross_check
def checks(s: State) -> list[Check]:
    return CHECKS[s.view](s)


page.maths(maths.argument)
page.python(code.snippet)

if __name__ == "__main__":
    page.show()
