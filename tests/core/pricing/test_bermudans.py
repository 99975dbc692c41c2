import numpy as np
import pytest
import QuantLib as ql

from shortrate_core import CIR, Curve, HoLee, HullWhite, InputError, Steps, Vasicek
from shortrate_core.methods.option_pde import pde_swaption
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.models.black_karasinski import BlackKarasinski
from shortrate_core.pricing.bermudans import bermudan_swaption, solve_bermudan
from shortrate_core.pricing.option_paths import exercise_payoffs
from shortrate_core.pricing.swaptions import jamshidian, swaption

CURVE, FLAT = Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0), Curve.flat(0.04)
TIMES = np.arange(1.0, 12.0)


def quantlib_swaption(kind, strike, bermudan):
    """One into ten years on the flat curve, with every period exactly one year."""
    today, days, calendar = ql.Date(1, 1, 2021), ql.SimpleDayCounter(), ql.NullCalendar()
    ql.Settings.instance().evaluationDate = today
    curve = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, days))
    year = ql.Period(1, ql.Years)
    index = ql.IborIndex(
        "x", year, 0, ql.EURCurrency(), calendar, ql.Unadjusted, False, days, curve
    )
    dates = [ql.Date(1, 1, 2021 + int(t)) for t in TIMES]
    side, dated = ql.Swap.Payer if kind == "payer" else ql.Swap.Receiver, ql.Schedule(dates)
    swap = ql.VanillaSwap(side, 1.0, dated, strike, days, dated, index, 0.0, days)
    exercise = ql.BermudanExercise(dates[:-1]) if bermudan else ql.EuropeanExercise(dates[0])
    return ql.Swaption(swap, exercise), curve


@pytest.mark.parametrize("kind", ["payer", "receiver"])
def test_hull_white_matches_quantlib(kind):
    model = HullWhite(FLAT, 0.1, 0.012)
    option, curve = quantlib_swaption(kind, 0.042, bermudan=False)
    peer = ql.HullWhite(curve, 0.1, 0.012)
    option.setPricingEngine(ql.JamshidianSwaptionEngine(peer))
    assert swaption(model, kind, 0.042, TIMES) == pytest.approx(option.NPV(), rel=1e-6)
    option, _ = quantlib_swaption(kind, 0.042, bermudan=True)
    option.setPricingEngine(ql.FdHullWhiteSwaptionEngine(peer, 400, 400))
    assert bermudan_swaption(model, kind, 0.042, TIMES) == pytest.approx(option.NPV(), rel=5e-5)


def test_black_karasinski_matches_quantlibs_tree():
    option, curve = quantlib_swaption("payer", 0.042, bermudan=True)
    option.setPricingEngine(ql.TreeSwaptionEngine(ql.BlackKarasinski(curve, 0.1, 0.25), 550))
    price = bermudan_swaption(BlackKarasinski(FLAT, 0.1, 0.25), "payer", 0.042, TIMES)
    assert price == pytest.approx(option.NPV(), rel=2e-3)


@pytest.mark.parametrize(
    ("model", "strike", "times"),
    [
        (HullWhite(CURVE, -0.1, 0.012), 0.045, TIMES),
        (HullWhite(CURVE, 2.0, 0.03), 0.045, TIMES),
        (HullWhite(CURVE, 0.1, Steps([2, 4], [0.01, 0, 0.01])), 0.045, TIMES),
        (HullWhite(Curve.flat(-0.005), 0.03, 0.006), -0.004, TIMES),
        (HullWhite(CURVE, 0.1, 0.01), 0.045, 10 + np.arange(25) / 12),
        (HoLee(CURVE, 0.015), 0.04, np.arange(0.0, 26.0)),
        (Vasicek(0.01, 0.3, 0.03, 0.02), 0.03, [0.3, 1, 1.1, 4, 9]),
    ],
)
@pytest.mark.parametrize("kind", ["payer", "receiver"])
def test_the_convolution_matches_the_pricing_equation(model, strike, times, kind):
    price, boundary = pde_swaption(model, kind, strike, times, bermudan=True)
    solved = solve_bermudan(model, kind, strike, times)
    assert solved.price == pytest.approx(price, rel=1e-4)
    seen = np.isfinite(solved.boundary)
    assert solved.boundary[seen] == pytest.approx(boundary[seen], abs=1e-4)


def coterminal_swaptions(model, kind, strike, times):
    return np.array([swaption(model, kind, strike, times[i:]) for i in range(len(times) - 1)])


def test_the_price_lies_between_the_best_european_and_their_sum():
    rng = np.random.default_rng(3)
    for kappa, sigma, K in rng.uniform([-0.1, 0.0, -0.02], [1.0, 0.03, 0.1], (20, 3)):
        model, kind = HullWhite(CURVE, kappa, sigma), str(rng.choice(["payer", "receiver"]))
        times = np.cumsum(rng.uniform(0.1, 2, rng.integers(2, 9)))
        europeans = coterminal_swaptions(model, kind, K, times)
        price = bermudan_swaption(model, kind, K, times)
        assert europeans.max() - 1e-8 <= price <= europeans.sum() + 1e-8


@pytest.mark.parametrize("model", [HullWhite(CURVE, 0.1, 0.012), CIR(0.03, 0.3, 0.05, 0.2)])
def test_the_boundary_earns_the_price_and_beats_exercising_at_once(model):
    solved = solve_bermudan(model, "payer", 0.045, TIMES)
    even = [jamshidian(model, "payer", 0.045, TIMES[i:]).critical_rate for i in range(10)]
    assert np.all(solved.boundary[:-1] > even[:-1])
    assert solved.boundary[-1] == pytest.approx(even[-1], abs=1e-6)
    best, eager = (
        exercise_payoffs(model, "payer", 0.045, TIMES, rule, 20_000, 1)
        for rule in (solved.boundary, even)
    )
    assert abs(best.mean() - solved.price) < 4 * sample_mean(best).std_error
    assert (best - eager).mean() > 4 * sample_mean(best - eager).std_error


def test_without_volatility_it_is_the_best_european():
    model = HullWhite(CURVE, 0.1, 0.0)
    best = coterminal_swaptions(model, "payer", 0.045, TIMES).max()
    assert bermudan_swaption(model, "payer", 0.045, TIMES) == pytest.approx(best, rel=1e-10)


def test_an_absurd_spread_is_refused():
    with pytest.raises(InputError, match="spread too widely"):
        bermudan_swaption(HullWhite(CURVE, -0.5, 0.02), "payer", 0.04, range(1, 31))


def test_a_quiet_spell_between_exercise_dates_costs_no_accuracy():
    model = HullWhite(CURVE, -0.05, Steps([1, 3, 5], [0.005, 1e-4, 0.005, 0.02]))
    times = [0.02, 1.02, 2.02, 2.04, 3.04, 4.04]
    for strike in (0.04, 0.044, 0.048):
        expected, _ = pde_swaption(model, "payer", strike, times, bermudan=True, halvings=4)
        assert bermudan_swaption(model, "payer", strike, times) == pytest.approx(expected, rel=1e-4)
