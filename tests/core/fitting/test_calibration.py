import numpy as np
import pytest

from shortrate_core import Curve, HullWhite, InputError, Steps, simulate
from shortrate_core.fitting.calibration import (
    bootstrap_volatility,
    fit_volatility,
    model_vols,
    rate_correlation,
    scale_volatility,
    stale_yield_errors,
)
from shortrate_core.fitting.vol_quotes import (
    VolQuote,
    cap_quote,
    coterminal_quotes,
    interpolate_matrix,
    normal_from_black,
    swaption_quote,
)
from shortrate_core.methods.simulation import sample_mean
from shortrate_core.pricing.caps import cap
from shortrate_core.pricing.implied import cap_vol, swaption_vol
from shortrate_core.pricing.swaps import swap_rate
from shortrate_core.pricing.swaptions import swaption

RISING = Curve.nelson_siegel(0.045, -0.02, 0.015, 2.0)
NEGATIVE = Curve.nelson_siegel(-0.002, -0.006, -0.004, 2.5)
TIMES = np.arange(1.0, 12.0)
SIGMAS = [0.012, 0.011, 0.0095, 0.010, 0.008, 0.0085, 0.007, 0.009, 0.0065, 0.006]


def repriced(model, quote):
    """A quote's volatility by the general pricers, which share no code with the calibration."""
    rate = swap_rate(model, quote.times)
    K = rate if quote.strike is None else quote.strike
    if quote.kind == "cap":
        return cap_vol(model, "cap", K, quote.times, cap(model, K, quote.times))
    kind = "payer" if rate < K else "receiver"
    return swaption_vol(model, kind, K, quote.times, swaption(model, kind, K, quote.times))


def quoted_by(model, blanks):
    return [VolQuote(q.kind, q.times, repriced(model, q), q.strike) for q in blanks]


def matrix(vol):
    return [swaption_quote(T, n, vol(T, n)) for T in (0.25, 1, 3, 5, 10) for n in (1, 2.5, 5, 20)]


def quantlib_prices(rate, kappa, strike):
    """Co-terminal payers in QuantLib's Gaussian model, on dates exactly a year apart."""
    ql = pytest.importorskip("QuantLib")
    today = ql.Settings.instance().evaluationDate = ql.Date(15, 1, 2025)
    days, calendar = ql.SimpleDayCounter(), ql.NullCalendar()
    curve = ql.YieldTermStructureHandle(ql.FlatForward(today, rate, days))
    year = ql.Period(1, ql.Years)
    index = ql.IborIndex("", year, 0, ql.EURCurrency(), calendar, ql.Unadjusted, False, days, curve)
    dates = [today + ql.Period(int(t), ql.Years) for t in TIMES]
    sigmas = [ql.QuoteHandle(ql.SimpleQuote(sigma)) for sigma in SIGMAS]
    model = ql.Gsr(curve, dates[:-2], sigmas, [ql.QuoteHandle(ql.SimpleQuote(kappa))], 11.0)
    # QuantLib integrates numerically, and at its default of 64 points σ can be out by 1 bp.
    engine, prices = ql.Gaussian1dSwaptionEngine(model, 4096, 8.0), []
    for i, expiry in enumerate(dates[:-1]):
        dated = ql.MakeSchedule(expiry, dates[-1], year, calendar=calendar)
        swap = ql.VanillaSwap(ql.Swap.Payer, 1.0, dated, strike, days, dated, index, 0.0, days)
        option = ql.Swaption(swap, ql.EuropeanExercise(dates[i]))
        option.setPricingEngine(engine)
        prices.append(option.NPV())
    return prices


@pytest.mark.parametrize(
    ("rate", "kappa", "strike"), [(0.04, 0.05, 0.045), (-0.005, 0.1, 0.002), (0.03, -0.03, 0.03)]
)
def test_the_bootstrap_recovers_sigma_from_quantlib_prices(rate, kappa, strike):
    curve, prices = Curve.flat(rate), quantlib_prices(rate, kappa, strike)
    vols = [swaption_vol(curve, "payer", strike, TIMES[i:], p) for i, p in enumerate(prices)]
    fit = bootstrap_volatility(curve, kappa, coterminal_quotes(TIMES, vols, strike))
    assert fit.sigma.breaks == tuple(TIMES[:-2])
    assert fit.sigma.values == pytest.approx(SIGMAS, abs=1e-7)


@pytest.mark.parametrize("seed", range(25))
def test_the_bootstrap_reprices_what_it_keeps_to_a_thousandth_of_a_basis_point(seed):
    rng = np.random.default_rng(seed)
    curve = Curve.nelson_siegel(rng.uniform(-0.01, 0.1), *rng.uniform(-0.02, 0.02, 2), 2.0)
    times = np.cumsum(rng.uniform(0.3, 2, rng.integers(2, 20)))
    vols = rng.uniform(0.004, 0.015) * rng.uniform(0.9, 1.1, times.size - 1)
    strike = swap_rate(curve, times) + rng.uniform(-0.01, 0.01) if seed % 2 else None
    fit = bootstrap_volatility(
        curve, rng.uniform(-0.1, 0.5), coterminal_quotes(times, vols, strike)
    )
    again = np.array([repriced(fit.model, quote) for quote in fit.quotes])
    assert again[fit.kept] == pytest.approx(vols[fit.kept], abs=1e-10)
    assert again == pytest.approx(fit.vols, abs=1e-10)
    assert len(fit.kept) + len(fit.missed) == vols.size


@pytest.mark.parametrize("kappa", [-0.1, 0.0, 1e-9, 0.3])
def test_a_piece_with_no_volatility_is_recovered(kappa):
    true = HullWhite(NEGATIVE, kappa, Steps(TIMES[:-2], [*SIGMAS[:4], 0.0, *SIGMAS[5:]]))
    quotes = quoted_by(true, coterminal_quotes(TIMES, [0.01] * 10, -0.003))
    fit = bootstrap_volatility(NEGATIVE, kappa, quotes)
    assert not fit.missed
    assert fit.sigma.values == pytest.approx(true.sigma.values, abs=1e-7)


@pytest.mark.parametrize(
    ("vol", "reason", "inwards"), [(0.004, "low", 1), (0.03, "high", -1), (0.9, "unbounded", 0)]
)
def test_one_bad_quote_is_named_and_the_rest_are_kept(vol, reason, inwards):
    def fit_with(fourth):
        vols = [*[0.008] * 3, fourth, *[0.008] * 6]
        return bootstrap_volatility(RISING, 0.03, coterminal_quotes(TIMES, vols))

    fit = fit_with(vol)
    (miss,) = fit.missed
    assert miss.reason == reason
    assert "4y into 7y swaption" in str(miss)
    assert [repriced(fit.model, fit.quotes[i]) for i in fit.kept] == pytest.approx([0.008] * 9)
    if inwards:
        assert not fit_with(miss.limit + inwards * 1e-7).missed
        assert fit_with(miss.limit - inwards * 1e-7).missed


def test_a_quote_whose_price_shows_no_volatility_is_named():
    quotes = [swaption_quote(1, 5, 0.0001, 0.1), swaption_quote(2, 4, 0.008)]
    assert [m.reason for m in bootstrap_volatility(RISING, 0.03, quotes).missed] == ["remote"]
    with pytest.raises(InputError, match="No quote can be fitted. The 1y into 5y"):
        bootstrap_volatility(RISING, 0.03, quotes[:1])


@pytest.mark.parametrize(("curve", "kappa"), [(RISING, 0.12), (NEGATIVE, -0.04), (RISING, 0.0)])
def test_the_global_fit_recovers_kappa_and_sigma(curve, kappa):
    true = HullWhite(curve, kappa, Steps([1, 3, 5], [0.006, 0.011, 0.009, 0.007]))
    blanks = [*matrix(lambda T, n: 0.01), cap_quote(2, 0.01), cap_quote(10, 0.01, 0.02, 4)]
    quotes = quoted_by(true, blanks)
    assert model_vols(true, quotes) == pytest.approx([q.vol for q in quotes], abs=1e-11)
    fit = fit_volatility(curve, quotes, true.sigma.breaks)
    assert fit.converged
    assert fit.model.kappa == pytest.approx(kappa, abs=1e-7)
    assert fit.sigma.values == pytest.approx(true.sigma.values, abs=1e-8)


def test_no_nearby_model_fits_better():
    quotes = [
        *matrix(lambda T, n: 0.009 - 0.0001 * T - 0.00002 * (n - 6) ** 2 / 2),
        cap_quote(5, 0.007),
    ]
    fit = fit_volatility(RISING, quotes, [1, 5])
    assert fit.vols == pytest.approx([repriced(fit.model, q) for q in quotes], abs=1e-10)
    for move in np.vstack([np.eye(4), -np.eye(4)]):
        sigma = Steps([1, 5], fit.sigma.values + 1e-6 * move[:3])
        vols = model_vols(HullWhite(RISING, fit.model.kappa + 1e-5 * move[3], sigma), quotes)
        assert np.sqrt(np.mean((vols - [q.vol for q in quotes]) ** 2)) > fit.rms_error


def test_least_squares_with_a_piece_for_each_quote_is_the_bootstrap():
    quotes = coterminal_quotes(TIMES, np.linspace(0.009, 0.007, 10), 0.04)
    exact = bootstrap_volatility(RISING, 0.05, quotes).sigma
    fit = fit_volatility(RISING, quotes, exact.breaks, 0.05)
    assert fit.sigma.values == pytest.approx(exact.values, abs=1e-8)


def test_stale_yield_errors_match_simulation():
    fitted = HullWhite(RISING, 0.03, Steps([2], [0.012, 0.009]))
    changed = scale_volatility(fitted, 1.5)
    assert changed.sigma.values == pytest.approx([0.018, 0.0135])
    stale = np.exp(changed.shift_integral(10) - fitted.shift_integral(10))
    price = sample_mean(stale * simulate(changed, [0, 10], 200_000, 1).discounts[:, -1])
    error = stale_yield_errors(fitted, changed, 10)
    assert RISING.discount(10) * np.exp(-10 * error) == pytest.approx(
        price.value, abs=4 * price.std_error
    )
    assert abs(price.value - RISING.discount(10)) > 20 * price.std_error


def test_the_correlation_between_dates_matches_simulation():
    model = HullWhite(RISING, 0.15, Steps([2], [0.012, 0.009]))
    rates = simulate(model, [0, 1, 6], 100_000, 1).rates
    sampled = np.corrcoef(rates[:, 1], rates[:, 2])[0, 1]
    assert rate_correlation(model, 1, 6) == pytest.approx(sampled, abs=4 / np.sqrt(100_000))


def test_a_matrix_with_a_gap_is_interpolated():
    rows = [(3, 1, 0.010), (1, 5, 0.008), (1, 1, 0.006)]
    found = interpolate_matrix(rows, [1, 2, 9, 0.5], [3, 3, 9, 0.5])
    assert found == pytest.approx([0.007, 0.0085, 0.010, 0.006])


def test_black_quotes_become_normal_ones():
    rate = swap_rate(RISING, [2, 3, 4])
    expansion = 0.2 * rate * (1 - 0.08 / 24 + 0.08**2 / 640)
    assert normal_from_black(RISING, 2, 2, 0.2) == pytest.approx(expansion, rel=1e-7)
    with pytest.raises(InputError, match="positive rate"):
        normal_from_black(NEGATIVE, 1, 1, 0.2)


ONE = [swaption_quote(1, 5, 0.01)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: swaption_quote(0, 5, 0.01), "expiry is 0"),
        (lambda: swaption_quote(1, 5, 75), "vol is 75"),
        (lambda: cap_quote(1.2, 0.01), "multiple of its period"),
        (lambda: coterminal_quotes([1, 2, 3], [0.01]), "2 expiries and 1 vols"),
        (lambda: bootstrap_volatility(RISING, 0.1, []), "number of quotes"),
        (lambda: bootstrap_volatility(RISING, 0.1, [0.01]), "list of VolQuote"),
        (lambda: bootstrap_volatility(RISING, 0.1, ONE * 2), "expiries must increase"),
        (lambda: bootstrap_volatility(RISING, 0.1, [cap_quote(2, 0.01)]), "many expiries"),
        (lambda: fit_volatility(RISING, ONE * 401), "number of quotes"),
        (lambda: fit_volatility(RISING, ONE), "2 numbers to fit"),
        (lambda: fit_volatility(RISING, ONE * 3, [1]), "Remove that break"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
