# Makes curve-fit.json:  python3 curve-fit.py > curve-fit.json && npm run format
import json

import numpy as np
import scipy
from scipy.optimize import curve_fit
from scipy.stats import t


def amdahl(workers, f):
    return 1 / (f + (1 - f) / workers)


rng = np.random.default_rng(1)
cases = []
for f, noise, workers in [
    (0.0695, 0.05, [2, 4, 8, 16]),
    (0.0025, 0.01, [2, 4, 8, 16]),
    (0.3, 0.2, [2, 4]),
    (0.02, 0.1, [2, 3, 4, 6, 8, 12, 16, 64]),
    (-0.01, 0.03, [2, 4, 8]),
    (1.8, 0.1, [2, 4, 8, 16, 32]),
]:
    x = np.array(workers, float)
    y = np.round(amdahl(x, f) * (1 + noise * rng.standard_normal(len(x))), 4)
    (fitted,), ((variance,),) = curve_fit(amdahl, x, y, p0=[0.1], xtol=1e-14, ftol=1e-14)
    error = variance**0.5
    reach = t.ppf(0.975, len(x) - 1) * error
    interval = [fitted - reach, fitted + reach]
    cases.append(dict(workers=workers, speedups=list(y), f=fitted, standardError=error, interval=interval))
print(json.dumps(dict(madeBy=f"curve-fit.py with SciPy {scipy.__version__}", cases=cases)))
