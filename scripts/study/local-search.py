"""SciPy's side of local-search.ts: reads runs as JSON, and writes each one's [evaluation, best value] history."""

import json
import sys

import numpy as np
from scipy.optimize import minimize


def rosenbrock(x):
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)


def beale(x):
    a, b = x
    return (1.5 - a + a * b) ** 2 + (2.25 - a + a * b**2) ** 2 + (2.625 - a + a * b**3) ** 2


def booth(x):
    a, b = x
    return (a + 2 * b - 7) ** 2 + (2 * a + b - 5) ** 2


def box(x):
    t = np.arange(1, 11) / 10
    return np.sum((np.exp(-t * x[0]) - np.exp(-t * x[1]) - x[2] * (np.exp(-t) - np.exp(-10 * t))) ** 2)


def wood(x):
    a, b, c, d = x
    valleys = 100 * (b - a * a) ** 2 + (1 - a) ** 2 + 90 * (d - c * c) ** 2 + (1 - c) ** 2
    return valleys + 10 * (b + d - 2) ** 2 + 0.1 * (b - d) ** 2


def powell(x):
    a, b, c, d = x.reshape(-1, 4).T
    return np.sum((a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4)


def zakharov(x):
    weighted = 0.5 * np.arange(1, len(x) + 1) @ x
    return x @ x + weighted**2 + weighted**4


def trid(x):
    return np.sum((x - 1) ** 2) - x[1:] @ x[:-1]


def ellipsoid(x):
    i = np.arange(len(x))
    return np.sum(1000 ** (i / (len(x) - 1)) * (x - 2 * np.sin(i)) ** 2)


def raydan(x):
    return np.arange(1, len(x) + 1) / 10 @ (np.exp(x) - x)


def engval(x):
    return np.sum((x[:-1] ** 2 + x[1:] ** 2) ** 2 - 4 * x[:-1] + 3)


def obstacle(x):
    return np.sum(np.diff(x, prepend=0, append=0) ** 2) - 0.02 * x @ np.sin(np.arange(len(x)) / 8)


def logistic(x):
    i = np.arange(len(x))
    return np.sum(np.log1p(np.exp(np.sin(np.outer(np.arange(1, 61), (i + 1) ** 2) + i) @ x)))


def history(name, lower, upper, start):
    records, count = [], 0

    def counted(x):
        nonlocal count
        count += 1
        value = float(globals()[name](x))
        if not records or value < records[-1][1]:
            records.append([count, value])
        return value

    minimize(counted, start, method="L-BFGS-B", bounds=[(lower, upper)] * len(start), options={"maxfun": 10**6})
    return {"records": records, "evaluations": count}


json.dump([history(**run) for run in json.load(sys.stdin)], sys.stdout)
