"""The jobs in QuantLib. Instruments, curves and models are built outside the timed part."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import QuantLib as ql

from benchmarks import jobs
from benchmarks.jobs import Entry, Ladder
from shortrate_core.checks import Array

_TODAY, _DAYS = ql.Date(15, 1, 2025), ql.SimpleDayCounter()
_SIZES = (8, 10, 12, 16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 160, 200, 256, 320, 400)


def ladders() -> dict[str, list[Ladder]]:
    ql.Settings.instance().evaluationDate = _TODAY
    v, c = jobs.VASICEK, jobs.CIR
    vasicek = ql.Vasicek(v.r0, v.kappa, v.theta, v.sigma, 0.0)
    cir = ql.CoxIngersollRoss(c.r0, c.theta, c.kappa, c.sigma)
    return {
        "vasicek paths": [[Entry("exact steps", _vasicek_paths)]],
        "bermudan": _bermudans(),
        "bootstrap": _bootstraps(),
        "vasicek yields": [[Entry("discountBond", partial(_yields, vasicek, v.r0))]],
        "cir yields": [[Entry("discountBond", partial(_yields, cir, c.r0))]],
    }


def _vasicek_paths() -> list[float]:
    """Every path is made, but only its last rate is copied to Python, which would be far slower."""
    v = jobs.VASICEK
    process = ql.OrnsteinUhlenbeckProcess(v.kappa, v.sigma, v.r0, v.theta)
    uniforms = ql.UniformRandomSequenceGenerator(jobs.STEPS, ql.UniformRandomGenerator(jobs.SEED))
    normals = ql.GaussianRandomSequenceGenerator(uniforms)
    paths = ql.GaussianPathGenerator(process, jobs.YEARS, jobs.STEPS, normals, False)
    return [paths.next().value().back() for _ in range(jobs.PATHS)]


def _yields(model: Any, r0: float) -> Array:
    price = model.discountBond
    return -np.log([price(0.0, T, r0) for T in jobs.MATURITIES.tolist()]) / jobs.MATURITIES


def _years(number: int) -> Any:
    return ql.Period(number, ql.Years)


def _quote(value: float) -> Any:
    return ql.QuoteHandle(ql.SimpleQuote(value))


def _market() -> tuple[Any, Any, list]:
    """The curve, an annual index on it, and the swaps' dates, which are exactly a year apart."""
    curve = ql.YieldTermStructureHandle(ql.FlatForward(_TODAY, jobs.FLAT_RATE, _DAYS))
    index = ql.IborIndex(
        "", _years(1), 0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, _DAYS, curve
    )
    return curve, index, [_TODAY + _years(year) for year in jobs.SWAP_YEARS]


def _gsr(curve: Any, breaks: list) -> Any:
    """Hull–White with a piecewise-constant σ, under its QuantLib name."""
    sigmas = [_quote(jobs.SIGMA) for _ in range(len(breaks) + 1)]
    return ql.Gsr(curve, breaks, sigmas, [_quote(jobs.KAPPA)], float(jobs.SWAP_YEARS[-1]))


def _bermudans() -> list[Ladder]:
    curve, index, dates = _market()
    legs = ql.Schedule(dates)
    swap = ql.VanillaSwap(ql.Swap.Payer, 1.0, legs, jobs.STRIKE, _DAYS, legs, index, 0.0, _DAYS)
    option = ql.Swaption(swap, ql.BermudanExercise(dates[:-1]))
    model, gsr = ql.HullWhite(curve, jobs.KAPPA, jobs.SIGMA), _gsr(curve, [])

    def entry(name: str, engine: Callable[..., Any], *settings: Any) -> Entry:
        def run() -> float:
            option.setPricingEngine(engine(*settings))  # a new engine, so no price is remembered
            return option.NPV()

        return Entry(name, run)

    differences = [
        [
            entry(f"finite differences, {t} × {x}", ql.FdHullWhiteSwaptionEngine, model, t, x)
            for x in _SIZES
            if (t := int(x * share)) >= 5
        ]
        for share in (0.125, 0.25, 0.5, 1, 2)
    ]
    trees = [entry(f"tree, {11 * n} steps", ql.TreeSwaptionEngine, model, 11 * n) for n in _SIZES]
    integrals = [
        [
            entry(f"Gaussian1d, {n} points", ql.Gaussian1dSwaptionEngine, gsr, n, reach)
            for n in _SIZES[:-3]
        ]
        for reach in (4.0, 5.0, 7.0)
    ]
    return [*differences, trees[:-6], *integrals]


def _bootstraps() -> list[Ladder]:
    curve, index, dates = _market()
    error = ql.BlackCalibrationHelper.RelativePriceError
    terms = (index, _years(1), _DAYS, _DAYS, curve, error, jobs.STRIKE, 1.0, ql.Normal)

    def helper(year: int, vol: float) -> Any:
        # Its helpers count a volatility's time in years of 365 days, whatever the curve does.
        vol *= math.sqrt(365 * year / (_TODAY + _years(year) - _TODAY))
        length = jobs.SWAP_YEARS[-1] - year
        return ql.SwaptionHelper(_years(year), _years(length), _quote(vol), *terms)

    def entry(name: str, tolerance: float, engine: Callable[..., Any], *settings: Any) -> Entry:
        model = _gsr(curve, dates[:-2])
        start, pricer = ql.Array(list(model.params())), engine(model, *settings)
        helpers = list(map(helper, jobs.SWAP_YEARS, jobs.NORMAL_VOLS))
        for each in helpers:
            each.setPricingEngine(pricer)

        def run() -> list[float]:
            model.setParams(start)
            method = ql.LevenbergMarquardt(1e-8, tolerance, tolerance)
            ending = ql.EndCriteria(1000, 10, tolerance, tolerance, tolerance)
            model.calibrateVolatilitiesIterative(helpers, method, ending)
            return list(model.volatility())

        return Entry(f"Gsr, {name}, solved to {tolerance:g}", run)

    tolerances = (0.1, 1e-3, 1e-8)
    jamshidian = [entry("Jamshidian", t, ql.Gaussian1dJamshidianSwaptionEngine) for t in tolerances]
    integrals = [
        [entry(f"{n} points", t, ql.Gaussian1dSwaptionEngine, n, reach) for n in _SIZES[3:-3]]
        for t in tolerances[:2]
        for reach in (4.0, 5.0)
    ]
    return [jamshidian, *integrals]
