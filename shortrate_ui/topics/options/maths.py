"""The argument behind each view of the options page."""

from shortrate_ui.blocks import Block, Math
from shortrate_ui.notation import other_notations
from shortrate_ui.state import State
from shortrate_ui.topics.options import settings as c

_BOND: list[Block] = [
    "**1. Change the unit.** The discount factor and the payoff both depend on the rate, so the "
    "average of their product does not split. Weight each path by its discount factor, over "
    "$P(0, T)$. That is the forward measure, with averages $E_T$, and now it does split:",
    Math(r"E\big[e^{-\int_0^T r\,dt}\,\text{payoff}\big] = P(0, T)\;E_T[\text{payoff}]"),
    r"**2. Find the law of the bond.** At expiry $P(T, S) = A\,e^{-B r_T}$. In Vasicek, Ho–Lee and "
    r"Hull–White, $r_T$ is normal under $E_T$, with the forward rate as its mean. So the bond is "
    r"lognormal with the mean $F = P(0, S)/P(0, T)$. Its logarithm has the standard deviation",
    Math(
        r"\sigma_p = \frac{1 - e^{-\kappa(S - T)}}{\kappa}\;\sigma"
        r"\sqrt{\frac{1 - e^{-2\kappa T}}{2\kappa}}, \qquad \text{or } (S - T)\,\sigma\sqrt T "
        r"\text{ at } \kappa = 0"
    ),
    "**3. Integrate.** The average of a call on a lognormal price is the Black–Scholes integral.",
    Math(
        r"\text{call} = P(0, S)\,N(d_1) - K\,P(0, T)\,N(d_2), \qquad "
        r"d_{1,2} = \frac{\ln(F/K)}{\sigma_p} \pm \frac{\sigma_p}{2}"
    ),
    r"**4. CIR.** The bond ends above $K$ when $r_T < r^* = \ln(A/K)/B$. The two weights become "
    r"the chances of that event, with the bond for $U = S$ or $U = T$ as the unit. Write "
    r"$h = \sqrt{\kappa^2 + 2\sigma^2}$, $\rho = 2h/(\sigma^2(e^{hT} - 1))$ and "
    r"$\psi = (\kappa + h)/\sigma^2$. The arguments of the noncentral $\chi^2$ distribution "
    "function are the point, the degrees of freedom and the noncentrality:",
    Math(
        r"Q_U(r_T < r^*) = \chi^2\Big(2r^* m;\ \frac{4\kappa\theta}{\sigma^2},\ "
        r"\frac{2\rho^2 r_0 e^{hT}}{m}\Big), \qquad m = \rho + \psi + B(T, U)"
    ),
    r"**5. CIR++** adds a known shift $\varphi(t)$ to a CIR process. Use step 4 with "
    r"$r^* - \varphi(T)$ in place of $r^*$, and $x_0$ in place of $r_0$.",
]
_CAP: list[Block] = [
    "**1. Move the payment to the start of the period.** It is known by then, so multiply it by "
    r"the period's bond $P$. With $L = (1/P - 1)/\delta + b$ and $n = 1 + \delta(K - b)$:",
    Math(r"P\,\delta\max(L - K, 0) = \max(1 - nP, 0) = n\max(1/n - P, 0)"),
    "**2. Read off the option.** That is $n$ puts on the bond, struck at $1/n$. They have the "
    "formula of the first tab. A floorlet is $n$ calls.",
    r"**3. Parity.** A caplet less a floorlet pays $\delta(L - K)$ whatever happens. With $F_i$ "
    "the OIS forward rate of the period that ends at $T_i$:",
    Math(r"\text{cap} - \text{floor} = \sum_i \delta\,P(0, T_i)\,(F_i + b_i - K)"),
]
_SWAPTION: list[Block] = [
    "**1. A swaption is a bond option.** Let $c_i = K$ on each yearly date $T_i$, plus 1 on the "
    "last. At expiry the payer swaption pays",
    Math(r"\max\Big(1 - \sum_i c_i\,P(T, T_i; r_T),\ 0\Big)"),
    r"**2. Find the critical rate.** Solve $\sum_i c_i P(T, T_i; r^*) = 1$, and put "
    r"$K_i = P(T, T_i; r^*)$. There is one solution even if $K$ is negative, as the payments "
    r"$-1, c_1, \dots, c_n$ change sign only once.",
    r"**3. Take the maximum inside.** Replace 1 by $\sum_i c_i K_i$. Each $K_i - P(T, T_i; r_T)$ "
    "is positive just when $r_T > r^*$, and so is the whole sum. Therefore",
    Math(r"\max\Big(\sum_i c_i (K_i - P_i),\ 0\Big) = \sum_i c_i \max(K_i - P_i,\ 0)"),
    "**4. The limit.** This needs one rate to fix every bond. With two factors, bonds can end on "
    "different sides of their strikes, and the sum of options is no longer the price.",
]
_TREE: list[Block] = [
    r"**1. Moments.** Over one step, $x$ has the mean $x\,e^{-\kappa\Delta t}$ and the variance "
    r"$V = \sigma^2(1 - e^{-2\kappa\Delta t})/(2\kappa)$. Textbooks round these to "
    r"$x(1 - \kappa\Delta t)$ and $\sigma^2\Delta t$. Put the nodes $\Delta x = \sqrt{3V}$ apart.",
    r"**2. Chances.** Let the mean lie $\varepsilon\,\Delta x$ above the middle branch. Three "
    "chances that add up to 1 can match the mean and the variance:",
    Math(
        r"p_{\text{up}} = \tfrac16 + \tfrac12(\varepsilon^2 + \varepsilon), \qquad "
        r"p_{\text{middle}} = \tfrac23 - \varepsilon^2, \qquad "
        r"p_{\text{down}} = \tfrac16 + \tfrac12(\varepsilon^2 - \varepsilon)"
    ),
    r"**3. Edges.** All three are positive while $|\varepsilon| \le 0.816$. So the top node can "
    r"aim one node lower once the pull takes its mean down by $0.184\,\Delta x$.",
    r"**4. Shifts.** In Hull–White $\alpha_n$ comes out of the sum. In Black–Karasinski it does "
    "not, and Newton's method finds it.",
    Math(
        r"\alpha_n = \frac{1}{\Delta t}\ln\frac{\sum_j Q_{n,j}\,e^{-x_j\Delta t}}"
        r"{P(0, (n + 1)\Delta t)}, \qquad "
        r"Q_{n+1,k} = \sum_j Q_{n,j}\,p_{j \to k}\,e^{-r_{n,j}\Delta t}"
    ),
    "**5. Prices.** Start from the payoff, and at each earlier node take the discounted average "
    "over its three branches. Where exercise is allowed, keep the larger of that and the swap.",
]
_BERMUDAN: list[Block] = [
    "**1. The swap.** On the date $T_i$ the payer's swap is worth $U_i$ below, where $c_j = K$, "
    "plus 1 on the last date. The receiver's is worth $-U_i$.",
    Math(r"U_i(r) = 1 - \sum_{j > i} c_j\,P(T_i, T_j; r)"),
    r"**2. Work backwards.** On the last exercise date $V = \max(U, 0)$. On each earlier one, "
    "the value of waiting is an average under the forward measure of the next date:",
    Math(r"V_i(r) = \max\big(U_i(r),\ P(T_i, T_{i+1}; r)\;E_{T_{i+1}}[V_{i+1} \mid r]\big)"),
    "**3. One step a year.** In a Gaussian model the next rate is normal, so that average is one "
    "integral, split at the boundary. In CIR and CIR++ the bond pricing equation carries $V$ back "
    "from each date to the one before.",
]
_SMILE: list[Block] = [
    r"**1. Count in annuities.** A payer swaption pays $\max(F_T - K, 0)$ a year, where $F_T$ is "
    r"the swap rate at expiry. With the annuity $\mathcal A = \sum_i P(0, T_i)$ as the unit, $F$ "
    "has no drift.",
    r"**2. The normal formula** takes $F_T$ as normal. With $d = (F - K)/(\sigma_N\sqrt T)$ and "
    "the normal density $N'$:",
    Math(r"\text{payer} = \mathcal A\,\sigma_N\sqrt T\,\big(d\,N(d) + N'(d)\big)"),
    "**3. Black's formula** takes it as lognormal.",
    Math(
        r"\text{payer} = \mathcal A\,\big(F\,N(d_1) - K\,N(d_2)\big), \qquad "
        r"d_{1,2} = \frac{\ln(F/K)}{\sigma_B\sqrt T} \pm \frac{\sigma_B\sqrt T}{2}"
    ),
    "**4. Invert.** Both prices rise with the volatility, so a price implies at most one. For "
    r"small volatilities $\sigma_N \approx \sigma_B (F - K)/\ln(F/K)$, so a flat normal line is a "
    "falling Black line.",
]
_STEPS = {
    "bond": _BOND,
    "caps": _CAP,
    "swaption": _SWAPTION,
    "tree": _TREE,
    "bermudan": _BERMUDAN,
    "convergence": _TREE,
    "smile": _SMILE,
}


def argument(s: State) -> list[Block]:
    return [*_STEPS[s.view], *_notations(s)]


def _notations(s: State) -> list[Block]:
    match c.key(s):
        case "vasicek":
            return other_notations(s.kappa, s.theta, s.sigma)
        case "cir":
            return other_notations(s.kappa, s.theta, s.sigma_cir, 0.5)
        case "cir_plus_plus":
            own = other_notations(s.kappa, s.x_theta, s.sigma_cir, 0.5)
            return ["Below, read $r$ as the CIR part $x$.", *own]
        case "black_karasinski":
            return [r"Below, read $r$ as $\ln r$.", *other_notations(s.kappa, None, s.sigma_log)]
    return other_notations(0.0 if c.key(s) == "ho_lee" else s.kappa, None, s.sigma)
