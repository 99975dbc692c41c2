"""Bond prices and densities derived by computer algebra. Importing this package imports SymPy.

>>> derivation = derive("a - b*r", "sigma")
>>> derivation.B
(1 - exp(-b*tau))/b
"""

from shortrate_core.symbolic.densities import DerivedLaw, cir_limit, ou_variance
from shortrate_core.symbolic.derivation import Derivation, derive
from shortrate_core.symbolic.numeric import evaluate
from shortrate_core.symbolic.printing import Step

__all__ = ["Derivation", "DerivedLaw", "Step", "cir_limit", "derive", "evaluate", "ou_variance"]
