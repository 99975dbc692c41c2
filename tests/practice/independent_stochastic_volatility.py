import numpy as np
import QuantLib as ql
from scipy.linalg import expm
from scipy.stats import lognorm


def smile_shape(alpha, beta, chi):
    """Hagan's smile for a normal rate whose volatility has the volatility βα."""
    low, middle, high = (
        ql.sabrVolatility(K, 1.0, 3.0, 0.01, 0.0, beta * alpha, chi, ql.Normal)
        for K in (0.97, 1.0, 1.03)
    )
    if abs(high - low) > 0.1 * middle:
        if high > low:
            return "It is much higher at high strikes"
        return "It is much higher at low strikes"
    return "Both ends rise about equally" if low > 1.02 * middle else "It is all but flat"


def calmer(alpha, beta, T, share):
    return lognorm.cdf(share ** (1 / beta), alpha * np.sqrt(T), scale=np.exp(-(alpha**2) * T / 2))


def rate_spread(kappa, sigma, alpha, T):
    """Itô's lemma gives linear equations for E x² and E v²."""
    return np.sqrt(expm(T * np.array([[-2 * kappa, sigma**2], [0, alpha**2]]))[0, 1])


def mirror_error(deviation, rho, n):
    pair = deviation**2 * np.array([[1, rho], [rho, 1]])
    return np.sqrt(n / 2 * pair.sum()) / n
