"""The convexity adjustment: a futures rate less the forward rate for the same period.

A future is settled every day, so its rate is the plain risk-neutral average of the rate L that it
ends at. The forward rate F is the average weighted by the discount factor. With δ = end − start,
L is simple interest of one of two kinds:

    "arrears"   1 + δL = exp(∫r dt) over the period, known at its end, as for SOFR futures
    "fixed"     1 + δL = 1/P(start, end), known at its start, as for Eurodollar futures

In a Gaussian model the adjustment is (1 + δF)(e^C − 1)/δ, with C = Cov(ln(1 + δL), ∫₀^end r dt).
Settlement is taken as continuous. A known basis over the discounting curve adds to both rates,
and cancels.
"""

from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from shortrate_core.checks import (
    LARGEST,
    Array,
    InputError,
    Values,
    exponential,
    number,
    numbers,
    one_of,
    shown,
    together,
)
from shortrate_core.decay import loading
from shortrate_core.models.base import OneFactorModel
from shortrate_core.pricing.swaps import discounts

CONTRACTS = ("arrears", "fixed")


@runtime_checkable
class NormalFactors(Protocol):
    """A model whose short rate is a known function of time plus jointly normal factors."""

    def loadings(self, T: ArrayLike, t: ArrayLike) -> tuple[Values, ...]: ...

    def factor_covariance(self, start: ArrayLike, end: ArrayLike) -> Array: ...

    def integral_covariance(self, start: ArrayLike, end: ArrayLike) -> Array: ...

    def integral_variance(self, start: ArrayLike, end: ArrayLike) -> Values: ...


def futures_convexity(
    model: Any, start: ArrayLike, end: ArrayLike, contract: str = "arrears"
) -> Values:
    """The exact adjustment in a Gaussian model of one or two factors, with any σ(t).

    With one factor it is never negative. With two that are negatively correlated it can be.

    >>> from shortrate_core import Curve, HullWhite
    >>> round(1e4 * float(futures_convexity(HullWhite(Curve.flat(0.04), 0.05, 0.01), 5, 5.25)), 3)
    10.826
    """
    start, end = checked_period(start, end)
    C = convexity_exponent(model, start, end, contract)
    log_growth = _log_growth(model, start, end)
    exponential("The futures rate", np.maximum(log_growth, 0) + np.maximum(C, 0))
    return np.exp(log_growth) * np.expm1(C) / (end - start)


def first_order_convexity(model: Any, start: ArrayLike, end: ArrayLike) -> Values:
    """The usual approximation, for both contracts and for one or two factors:

        (1/δ) Σⱼₖ ρⱼₖ ∫₀^start Bⱼ(end − s)·(Bₖ(end − s) − Bₖ(start − s))·σⱼ(s)σₖ(s) ds

    It takes e^C − 1 as C and 1 + δF as 1, and leaves out the shocks during the period.
    """
    start, end = checked_period(start, end)
    return convexity_exponent(model, start, end, "fixed") / (end - start)


def constant_sigma_convexity(
    kappa: float, sigma: float, start: ArrayLike, end: ArrayLike
) -> Values:
    """`first_order_convexity` in closed form, for one factor and a constant σ.

    The textbook form divides by κ³. This one is the same in B(t) = (1 − e^(−κt))/κ, and so holds
    at κ = 0, where it is σ²·start·(start/2 + δ).
    """
    kappa, sigma = number("kappa", kappa), number("sigma", sigma, at_least=0, at_most=LARGEST)
    start, end = checked_period(start, end)
    B = loading(kappa, end - start)
    spread = B * loading(2 * kappa, start) + loading(kappa, start) ** 2 / 2
    return sigma**2 * B * spread / (end - start)


def simple_forward(model: Any, start: ArrayLike, end: ArrayLike) -> Values:
    """F = (P(0, start)/P(0, end) − 1)/δ: the fair rate of a forward rate agreement."""
    start, end = checked_period(start, end)
    return np.expm1(_log_growth(model, start, end)) / (end - start)


def implied_convexity(
    model: Any,
    quote: ArrayLike,
    start: ArrayLike,
    end: ArrayLike,
    accrual: ArrayLike,
    contract: str = "arrears",
) -> Values:
    """What to take off a quoted futures rate to get the forward rate, on the quote's day count.

    `accrual` is the period's year fraction on that day count. As 1 + accrual·quote is e^C times
    1 + accrual·F, only the model's volatility matters, and its curve need not be known yet.
    """
    start, end = checked_period(start, end)
    quote, accrual = numbers("quote", quote), numbers("accrual", accrual, above=0)
    together(quote=quote, start=start, accrual=accrual)
    return -(1 / accrual + quote) * np.expm1(-convexity_exponent(model, start, end, contract))


def convexity_exponent(
    model: Any, start: Values, end: Values, contract: str, now: Values = 0.0
) -> Values:
    """C, from the shocks that are still to come at the time `now`."""
    one_of("contract", contract, CONTRACTS)
    begun = np.maximum(start, now)
    arrears = contract == "arrears"
    if isinstance(model, NormalFactors):
        B = np.stack(model.loadings(end, begun), axis=-1)
        spread = np.einsum("...jk,...k->...j", model.factor_covariance(now, begun), B)
        before = (B * (spread + model.integral_covariance(now, begun))).sum(axis=-1)
        return before + model.integral_variance(begun, end) if arrears else before
    if isinstance(model, OneFactorModel) and model.rate_is_linear:
        wait = model.factor.gaussian_move(now, begun)
        period = model.factor.gaussian_move(begun, end)
        if wait is not None and period is not None:
            before = period.loading * (period.loading * wait.variance + wait.covariance)
            return before + period.integral_variance if arrears else before
    raise InputError(
        f"model is {shown(model)}, and the convexity formula needs a Gaussian model. "
        "Use HullWhite, HoLee, Vasicek or HullWhite2F, or call simulated_convexity."
    )


def checked_period(start: ArrayLike, end: ArrayLike) -> tuple[Array, Array]:
    """The two ends of each period, in one shape."""
    start, end = numbers("start", start, at_least=0), numbers("end", end)
    together(start=start, end=end)
    numbers("The period's length end − start", end - start, above=0)
    start, end = np.broadcast_arrays(start, end)
    return start, end


def _log_growth(model: Any, start: Array, end: Array) -> Values:
    """ln(P(0, start)/P(0, end)), by the model's own formula where it has one."""
    if hasattr(model, "log_bond_price"):
        return model.log_bond_price(start) - model.log_bond_price(end)
    prices = discounts(model, np.stack([start, end]))
    return np.log(prices[0] / prices[1])
