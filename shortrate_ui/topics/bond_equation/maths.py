"""The argument behind each tab, in short steps."""

from shortrate_ui.blocks import Block, Math
from shortrate_ui.model_controls import affine_model, ckls_model
from shortrate_ui.notation import other_notations
from shortrate_ui.state import State
from shortrate_ui.topics.bond_equation import settings as c
from shortrate_ui.units import tex

_THREE_ROADS: list[Block] = [
    r"**1. Itô's lemma.** Let $dr = u\,dt + w\,dW$ in the real world, and let a bond's price "
    r"$P(t, T)$ be a function of $r$. With subscripts for derivatives, its return has a drift $m$ "
    r"and a shock $v$:",
    Math(
        r"\frac{dP}{P} = m\,dt + v\,dW,\qquad m = \frac{P_t + uP_r + \tfrac12 w^2P_{rr}}{P},"
        r"\qquad v = \frac{wP_r}{P}"
    ),
    r"**2. The hedge.** Own one bond and sell $\Delta = v_1P_1/(v_2P_2)$ of another. The $dW$ "
    r"terms cancel, so the position must earn $r$: "
    r"$m_1P_1 - \Delta\,m_2P_2 = r(P_1 - \Delta P_2)$. Sort this by bond:",
    Math(r"\frac{m_1 - r}{v_1} = \frac{m_2 - r}{v_2} = \lambda(r, t)"),
    r"The left side knows nothing of the second maturity, nor the right side of the first. So "
    r"both equal one function $\lambda$, the market price of risk. As $v$ is negative, a positive "
    r"reward needs $\lambda < 0$. Writing out $m - r = \lambda v$ gives the bond equation:",
    Math(
        r"P_t + \tfrac12 w^2P_{rr} + \mu P_r - rP = 0,\qquad \mu = u - \lambda w,\qquad P(T, T) = 1"
    ),
    r"**3. The martingale.** Weight each path by Girsanov's $Z$. Under these new probabilities "
    r"$Q$, $dW^Q = dW + \lambda\,dt$ is a shock with no drift, so $dr = \mu\,dt + w\,dW^Q$. With "
    r"$D = e^{-\int_0^t r\,ds}$, Itô's lemma gives",
    Math(r"d(DP) = D\,\big(P_t + \tfrac12 w^2P_{rr} + \mu P_r - rP\big)\,dt + D\,wP_r\,dW^Q"),
    "A martingale has no $dt$ term. So the bracket is zero: the same equation.",
    r"**4. Feynman–Kac** runs that backwards. If $P$ solves the equation, $DP$ has no drift, so "
    r"its value today is its average at maturity, where $P = 1$:",
    Math(r"P(0, T) = E^Q\,e^{-\int_0^T r\,dt}"),
    r"**5. Coupons.** A stream of $c$ a year adds to the holder's gain, so $+\,c$ joins the left "
    r"side. A payment $K$ on a date $t_c$ gives $V(t_c^-) = V(t_c^+) + K$. The equation is linear, "
    r"so both are solved by adding up zero-coupon prices $P(t, s)$, one for each payment time $s$:",
    Math(
        r"V = P(t, T) + c\int_t^T P(t, s)\,ds\qquad\text{or}\qquad "
        r"V = P(t, T) + K\sum_{t_c > t}P(t, t_c)"
    ),
]

_AFFINE: list[Block] = [
    r"**1. The price.** Put $P = A(\tau)e^{-B(\tau)r}$, with $\tau = T - t$, into the bond "
    r"equation. The terms with $r$ and those without must each vanish. From $B = \ln A = 0$:",
    Math(r"B' = 1 - \gamma B - \tfrac12\alpha B^2,\qquad (\ln A)' = -\eta B + \tfrac12\beta B^2"),
    r"**2. The bound.** For $\alpha > 0$, the height $y = r + \beta/\alpha$ is a CIR process:",
    Math(r"dy = \big(\eta + \beta\gamma/\alpha - \gamma y\big)\,dt + \sqrt{\alpha y}\;dW^Q"),
    r"It stays off zero when its drift there is at least $\alpha/2$. That is Feller's condition, "
    r"and it reads $k \ge 1$ with $k = 2(\eta + \beta\gamma/\alpha)/\alpha$.",
    r"**3. The limit.** A density $p$ stands still when the flow from the drift cancels the flow "
    "from the shocks. The solution is a gamma density:",
    Math(
        r"(\tfrac12\alpha k - \gamma y)\,p = \tfrac12(\alpha y\,p)'\quad\Longrightarrow\quad "
        r"p \propto y^{k-1}e^{-2\gamma y/\alpha}"
    ),
]

_CKLS: list[Block] = [
    r"**1. The idea.** Write the drift as $\alpha + \beta r$, so that $\alpha = \kappa\theta$ and "
    r"$\beta = -\kappa$. (These are not the affine tab's $\alpha$ and $\beta$.) Over a short time "
    r"$t$, the expected variance is close to $\sigma^2(r^{2\gamma} + qt)$, where by Itô's lemma",
    Math(
        r"q = \gamma(2\gamma - 1)\sigma^2r^{2(2\gamma - 1)} + "
        r"2\gamma r^{2\gamma - 1}(\alpha + \beta r)"
    ),
    r"**2. The formula.** Price the bond as in Vasicek, but with that variance. With "
    r"$B = (e^{\beta\tau} - 1)/\beta$ this is the approximation of Choi and Wirjanto (2007):",
    Math(
        r"\begin{aligned}\ln P \approx{}& -rB + \frac{\alpha}{\beta}(\tau - B) + "
        r"(r^{2\gamma} + q\tau)"
        r"\frac{\sigma^2}{4\beta}\Big[B^2 + \frac{2}{\beta}(\tau - B)\Big]\\"
        r"&- \frac{q\sigma^2}{8\beta^2}\Big[B^2(2\beta\tau - 1) - 2B\Big(2\tau "
        r"- \frac{3}{\beta}\Big)"
        r" + 2\tau^2 - \frac{6\tau}{\beta}\Big]\end{aligned}"
    ),
    r"**3. Weak reversion.** As $\beta \to 0$ the brackets cancel almost to nothing, and a "
    "computer loses every digit. The page sums their series there. The limit is",
    Math(
        r"\ln P \approx -r\tau - \tfrac12\alpha\tau^2 + \tfrac16\sigma^2r^{2\gamma}\tau^3 + "
        r"\tfrac1{24}q\sigma^2\tau^4"
    ),
    r"**4. The error.** The Taylor series of the true $\ln P$ agrees up to $\tau^4$. Let "
    r"$v = \sigma^2r^{2\gamma}$, and let $Gf = (\alpha + \beta r)f' + \tfrac12 vf''$ be the drift "
    r"of $f(r)$. The next term leaves an error that vanishes at $\gamma = 0$:",
    Math(
        r"\ln P_{\text{approx}} - \ln P = \Big(\frac{vv'}{30} - "
        r"\frac{G(Gv)}{120}\Big)\tau^5 + \dots"
    ),
]


def maths(s: State) -> list[Block]:
    if s.view == "ckls":
        return [*_CKLS, *other_notations(s.kappa, s.theta, ckls_model(s).sigma, s.gamma)]
    if s.view == "affine":
        return [
            *_AFFINE,
            r"**The same model in other notations.** The drift is $\kappa(\theta - r)$ with "
            rf"$\kappa = {tex(s.reversion)}$ and $\theta = {tex(s.eta / s.reversion)}$, "
            rf"or $a - br$ with $a = {tex(s.eta)}$ and $b = {tex(s.reversion)}$.",
        ]
    # Where λσ cancels κθ, rounding leaves a trace.
    eta, gamma, _, _ = (round(value, 12) for value in c.risk_neutral(s).coefficients)
    sign = "-" if gamma >= 0 else "+"
    return [
        *_THREE_ROADS,
        rf"With your settings the risk-neutral drift is $\mu = {tex(eta)} {sign} {tex(abs(gamma))}"
        r"\,r$. The table gives the real-world model.",
        *other_notations(s.kappa, s.theta, affine_model(s).sigma, 0.5 * (s.model == "cir")),
    ]
