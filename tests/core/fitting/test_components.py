import numpy as np
import pytest

import shortrate_core as sr
from shortrate_core.data.bundled import us_zero_curves
from shortrate_core.fitting.components import principal_components


def test_the_us_components_match_a_singular_value_decomposition():
    yields = np.column_stack(list(us_zero_curves().columns.values()))
    found, changes = principal_components(yields, 1 / 12), np.diff(yields, axis=0)
    _, sizes, patterns = np.linalg.svd(changes - changes.mean(axis=0), full_matrices=False)
    assert found.shares == pytest.approx(sizes**2 / np.sum(sizes**2))
    assert abs(found.moves[1]) == pytest.approx(abs(patterns[1]) * sizes[1] * (12 / 529) ** 0.5)
    assert found.correlation == pytest.approx(np.corrcoef(changes.T))
    assert found.leading_share_by_iteration() == pytest.approx(found.shares[0], rel=1e-12)


def test_cir_curves_have_one_component():
    model = sr.CIR(0.03, 0.5, 0.05, 0.1)
    rates = sr.simulate(model, np.arange(60) / 12, 1, seed=1).rates.T
    found = principal_components(model.zero_rate([0.25, 2, 10], r=rates), 1 / 12)
    assert found.shares == pytest.approx([1, 0, 0], abs=1e-12)


@pytest.mark.parametrize(
    "yields", [[0.01, 0.02], np.ones((2, 3)), np.ones((5, 1)), np.ones((5, 3))]
)
def test_too_little_data_is_refused(yields):
    with pytest.raises(sr.InputError):
        principal_components(yields, 1)
