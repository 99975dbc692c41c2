"""The argument behind each tab, in short steps."""

from shortrate_ui.blocks import Block, Math, Table
from shortrate_ui.notation import other_notations
from shortrate_ui.state import State
from shortrate_ui.topics.two_factors import settings as c
from shortrate_ui.units import tex

_COMPONENTS: list[Block] = [
    r"**1. One factor.** If each yield is a function $R(\tau, r)$ of the short rate, Itô's lemma "
    r"gives all of them the same shock $dW$. Over a short time, any two have the correlation 1.",
    Math(r"dR(\tau) = \dots\,dt + \frac{\partial R}{\partial r}\,\sigma(r)\,dW"),
    r"**2. The test.** Let $C$ be the covariance matrix of the changes in yields. With $n$ shocks, "
    r"at most $n$ of its eigenvalues $\ell_k$ are above 0 over a short time. Its eigenvectors "
    "$e_k$ are the principal components.",
    Math(r"C\,e_k = \ell_k\,e_k, \qquad \text{share}_k = \ell_k \big/ \textstyle\sum_j \ell_j"),
]
_HULL_WHITE: list[Block] = [
    r"**1. Integrate the factors.** Write $x_1 = x$ and $x_2 = y$, and let "
    r"$B_j(\tau) = (1 - e^{-\kappa_j\tau})/\kappa_j$. Given the factors at $t$, the integral of "
    r"$x + y$ up to $T$ is normal, with mean $B_1x + B_2y$ and the variance below. Here "
    r"$\rho_{11} = \rho_{22} = 1$ and $\rho_{12} = \rho_{21} = \rho$. Where the volatilities are "
    "constant between set dates, each piece has a closed form.",
    Math(
        r"V(t, T) = \sum_{j,k} \rho_{jk} \int_t^T \sigma_j(s)\,\sigma_k(s)\,B_j(T - s)\,"
        r"B_k(T - s)\,ds"
    ),
    r"**2. Price the bond.** A normal $I$ has $E\,e^{-I} = e^{-E I + \operatorname{Var} I/2}$. "
    r"Choosing $\varphi$ to match today's prices $P(0, T)$ leaves",
    Math(
        r"P(t, T) = \frac{P(0, T)}{P(0, t)}\,\exp\Big(\tfrac12\big[V(t, T) - V(0, T) + "
        r"V(0, t)\big] - B_1x - B_2y\Big)"
    ),
    r"**3. Yields and forward rates** are linear in the factors. A yield has the loadings "
    r"$B_j/\tau$, and a forward rate $e^{-\kappa_j\tau}$. Two rates with loadings $p_j$ and $q_j$ "
    "have this covariance a year, which gives both the correlations and the hump.",
    Math(r"\sum_{j,k} \rho_{jk}\,\sigma_j\sigma_k\,p_j\,q_k"),
    r"**4. Bond options.** At the expiry $T$, $\ln P(T, S)$ is normal with the variance "
    r"$\Sigma^2 = \operatorname{Var}(B_1x_T + B_2y_T)$. So Black's formula holds, with $N$ the "
    "normal distribution function. A caplet is a put on a bond.",
    Math(
        r"\text{call} = P(0, S)\,N(d_+) - K P(0, T)\,N(d_-), \qquad d_\pm = \frac{1}{\Sigma}"
        r"\ln\frac{P(0, S)}{K P(0, T)} \pm \frac{\Sigma}{2}"
    ),
    "**5. Swaptions.** With one factor, a single critical rate decides exercise, and Jamshidian's "
    "decomposition applies. With two, exercise starts along a curve in the plane of $x$ and $y$. "
    "Holding one direction fixed leaves a one-factor problem with a closed form. The other "
    "direction is integrated numerically.",
]
_SUMS: list[Block] = [
    r"**1. Independent factors.** The discount factor is a product, and the mean of a product of "
    "independent terms is the product of their means. So prices multiply and yields add.",
    Math(
        r"E\big[e^{-\int (x + y)\,dt}\big] = E\big[e^{-\int x\,dt}\big]\,E\big[e^{-\int y\,dt}\big]"
    ),
    r"**2. Correlated Vasicek factors.** Both integrals are normal, so $\ln P$ gains their "
    r"covariance, $\rho\,\sigma_1\sigma_2\int_0^\tau B_1B_2\,ds$.",
    r"**3. A shift** $\varphi(t)$ is not random, so it multiplies the price by "
    r"$e^{-\int\varphi\,dt}$. It adds itself to each forward rate, and can match any curve.",
]
_CONVERGENCE: list[Block] = [
    r"**1. The gap.** The shocks have mean 0, so the mean $g$ of $r_d - r_e$ obeys the equation "
    r"below. The last term dies away, and for $b > 0$ the gap tends to $a/b$.",
    Math(r"g' = a - b\,g - c\,(d - E\,r_e)"),
    r"**2. Gaussian bonds.** Put $P = A\,e^{-B_1r_d - B_2r_e}$ into the bond equation. The 1 "
    r"comes from discounting at $r_d$. The union's rate acts only through the pull.",
    Math(r"B_1' = 1 - bB_1, \qquad B_2' = bB_1 - cB_2"),
    Math(
        r"(\ln A)' = -aB_1 - cd\,B_2 + \tfrac12\sigma_d^2B_1^2 + \rho\,\sigma_d\sigma_eB_1B_2 + "
        r"\tfrac12\sigma_e^2B_2^2"
    ),
    r"**3. The CKLS form** has variances and a covariance that are in general not linear in the "
    r"rates, so that guess fails. But the mean $m$ of $I = \int r_d\,dt$ is still known. Adding "
    r"$I - m$, which averages to 0, removes most of the noise from a simulation. At high "
    "volatilities rare spikes carry that average, so the simulation then does without it.",
    Math(r"P = e^{-m}\,E\big[e^{-(I - m)} + (I - m)\big]"),
]


def argument(s: State) -> list[Block]:
    if s.view == "one":
        return _COMPONENTS
    match c.family(s):
        case "hull_white":
            return [*_HULL_WHITE, *_notations(s)]
        case "shifted":
            second = other_notations(s.y_kappa, s.y_theta, s.y_root, 0.5)
        case "cir":
            second = other_notations(s.spread_kappa, s.spread_theta, s.spread_root, 0.5)
        case "vasicek":
            second = other_notations(s.spread_kappa, s.spread_theta, s.spread_sigma)
        case family:
            power = s.gamma if family == "ckls" else 0.0
            sigma = c.convergence_ckls(s).sigma_e if power else s.sigma_e
            union = other_notations(s.c, s.d, sigma, power)
            return [*_CONVERGENCE, "Below, read $r$ as the union's rate.", *union]
    return [*_SUMS, "Below, read $r$ as the factor $y$.", *second]


def _notations(s: State) -> list[Block]:
    values = [tex(value) for value in (s.kappa1, s.sigma1, s.kappa2, s.sigma2, s.rho)]
    spellings = {
        r"r = \varphi(t) + x + y": (r"\kappa_1", r"\sigma_1", r"\kappa_2", r"\sigma_2"),
        "r = r_0(t) + r_1 + r_2": (r"\lambda_1", r"\sigma_1", r"\lambda_2", r"\sigma_2"),
        r"\text{G2++}": ("a", r"\sigma", "b", r"\eta"),
    }
    rows = [
        [f"${form}$", ", ".join(map("${} = {}$".format, (*letters, r"\rho"), values))]
        for form, letters in spellings.items()
    ]
    return [
        "**The same model in other notations,** with today's volatilities as decimals.",
        Table(["Written as", "Your parameters"], rows),
    ]
