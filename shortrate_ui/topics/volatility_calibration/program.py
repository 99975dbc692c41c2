"""The "In Python" section of the calibration page."""

import textwrap

from shortrate_ui.curve_controls import chosen_curve
from shortrate_ui.snippets import source
from shortrate_ui.state import State
from shortrate_ui.topics.volatility_calibration import market
from shortrate_ui.topics.volatility_calibration import settings as c
from shortrate_ui.topics.volatility_calibration.checks import GLOBAL_VIEWS, worst_swaption


def snippet(s: State) -> str:
    start = f"import shortrate_core as sr\n\ncurve = {source(chosen_curve(s))}\n"
    if s.view == "caplets":
        return f"""{start}{_caps(s)}
strip = sr.strip_caplets(curve, caps)
print("caplet volatilities", strip.vols)
strike = sr.swap_rate(curve, strip.times)
print("the longest cap", sr.cap_from_vol(curve, "cap", strike, strip.times, strip.vols))
"""
    if s.view in GLOBAL_VIEWS:
        return start + _global_fit(s)
    deal = c.deal(s)
    return f"""{start}kappa = {source(c.chosen_kappa(s))}
times, strike = range(1, {s.end + 1}), {source(deal.strike)}
vols = {_listed([quote.vol for quote in deal.quotes])}
exact = sr.bootstrap_volatility(curve, kappa, sr.coterminal_quotes(times, vols, strike))
print(exact.sigma, *exact.missed)
print("Bermudan", sr.bermudan_swaption(exact.model, "{s.side}", strike, times))
"""


def _global_fit(s: State) -> str:
    caps = f"{_caps(s)}\n" if s.with_caps else ""
    held = "" if s.fit_kappa else f", kappa={source(s.kappa)}"
    arguments = f"curve, swaptions{' + caps' * s.with_caps}, breaks={source(c.breaks(s))}{held}"
    return f"""matrix = {_listed(market.swaption_rows(s))}
swaptions = [sr.swaption_quote(expiry, length, vol) for expiry, length, vol in matrix]
{caps}best = sr.fit_volatility({arguments})
print("kappa", best.model.kappa, best.sigma, "typical error", best.rms_error)
print("the model's volatility for its worst swaption", best.vols[{worst_swaption(c.global_fit(s))}])
"""


def _caps(s: State) -> str:
    flat = _listed([(cap.times[-1], cap.vol) for cap in market.cap_quotes(s)])
    return f"flat = {flat}\ncaps = [sr.cap_quote(end, vol) for end, vol in flat]"


def _listed(values: list | tuple) -> str:
    """A list as Python, over several lines if it is long. No item is split."""
    if len(text := source(values)) < 85:
        return text
    items = " ".join(source(value).replace(" ", "~") + "," for value in values)
    lines = textwrap.fill(items, 92, initial_indent="    ", subsequent_indent="    ")
    return f"[\n{lines.replace('~', ' ')}\n]"
