import numpy as np
import QuantLib as ql
from scipy.linalg import expm

FREE = ql.Vasicek(0.02, 0.15, 0.045, 0.01)


def forward_volatility(kappa1, sigma1, kappa2, sigma2, rho, tau):
    flat = ql.YieldTermStructureHandle(
        ql.FlatForward(0, ql.NullCalendar(), 0.04, ql.Actual365Fixed())
    )
    model = ql.G2(flat, kappa1, sigma1, kappa2, sigma2, rho)

    def forward(*factors):
        before, after = (model.discountBond(0, tau + h, list(factors)) for h in (-1e-4, 1e-4))
        return np.log(before / after) / 2e-4

    moves = np.array([forward(sigma1, 0), forward(0, sigma2)]) - forward(0, 0)
    return np.sqrt(moves @ [[1, rho], [rho, 1]] @ moves)


def hidden_spread(spread, spread_theta, spread_kappa, x):
    credit = ql.Vasicek(spread, spread_kappa, spread_theta, 0.01)
    T = np.maximum(x, 1e-5)
    return (
        -np.log([FREE.discountBond(0, t, 0.02) * credit.discountBond(0, t, spread) for t in T]) / T
    )


def union_loading(b, c, tau):
    """How far a unit of r_e moves the mean of ∫r_d, with the state (r_d, r_e, ∫r_d)."""
    return expm(tau * np.array([[-b, b, 0], [0, -c, 0], [1, 0, 0]]))[2, 1]


def two_hedges(kappa, maturities):
    credit = ql.Vasicek(0.03, kappa, 0.01, 0.01)

    def prices(dx, dy):
        return np.array(
            [
                FREE.discountBond(0, T, 0.02 + dx) * credit.discountBond(0, T, 0.03 + dy)
                for T in maturities
            ]
        )

    moves = np.array([prices(*h) - prices(*-h) for h in 1e-6 * np.eye(2)])
    return 100 * np.linalg.solve(moves[:, 1:], moves[:, 0])[0]
