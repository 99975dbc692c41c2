import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from shortrate_core import CIR, Curve, HoLee, HullWhite, InputError, Vasicek
from shortrate_core.methods.negative_tail import (
    WorstDate,
    long_run_prob_negative,
    prob_negative_map,
    worst_date,
)

CURVE = Curve.nelson_siegel(0.03, -0.02, -0.01, 2.0)


@pytest.mark.parametrize("sigma", [1e-4, 0.02])
@pytest.mark.parametrize(("r0", "kappa"), [(0.01, 0.3), (0.001, 2.0), (0.029, 0.5)])
def test_the_worst_date_in_vasicek_has_a_closed_form(r0, kappa, sigma):
    worst = worst_date(Vasicek(r0, kappa, 0.03, sigma), 30)
    assert worst.time == pytest.approx(math.log(0.03 / (0.03 - r0)) / kappa, rel=3e-3)
    assert worst.chance == pytest.approx(ndtr(-math.sqrt(2 * kappa * r0 * (0.06 - r0)) / sigma))


def test_the_worst_date_at_either_end():
    assert worst_date(Vasicek(-0.01, 0.3, 0.03, 0.02), 30) == WorstDate(0, 1)
    assert worst_date(Vasicek(0, 0.3, 0.03, 0.02), 30).chance == pytest.approx(0.5)
    assert worst_date(Vasicek(0.05, 3, 0.03, 0.02), 50).time == 50
    with pytest.raises(InputError, match="normal"):
        worst_date(CIR(0.01, 0.3, 0.03, 0.1), 10)


@pytest.mark.parametrize(
    ("model", "limit"),
    [
        (Vasicek(0.01, 0.3, 0.03, 0.02), ndtr(-0.03 * 0.6**0.5 / 0.02)),
        (HullWhite(CURVE, 0.3, 0.02), ndtr(-(0.03 + 0.02**2 / 0.18) * 0.6**0.5 / 0.02)),
        (Vasicek(0.01, 0, 0.03, 0.02), 0.5),
        (HoLee(CURVE, 0.01), 0),
        (Vasicek(-0.01, 1, 0, 0), 1),
        (Vasicek(0, 1, 0, 0), 0),
    ],
)
def test_the_limit(model, limit):
    assert long_run_prob_negative(model) == pytest.approx(limit, abs=1e-14)


@pytest.mark.parametrize("model", [Vasicek(0.01, 0.3, 0.03, 0.02), HullWhite(CURVE, 0.3, 0.02)])
def test_the_map_holds_each_model_s_own_chance(model):
    kappas, sigmas, times = [0, 0.4, 3], [0, 0.01, 0.05], [0.5, 4, 20]
    each = [
        [replace(model, kappa=k, sigma=s).prob_negative(times).max() for k in kappas]
        for s in sigmas
    ]
    assert prob_negative_map(model, kappas, sigmas, times) == pytest.approx(np.array(each))
