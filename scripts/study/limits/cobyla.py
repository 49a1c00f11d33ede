"""Runs SciPy's COBYLA, with restarts, on problems that study.ts simulates.

A line of standard input starts a run: {lower, upper, seed}. The run prints a genome as a line, and reads the objective
and the constraints, which must be at most 0. The answer "stop" ends the run.
"""
import functools
import itertools
import json
import sys

import numpy as np
from scipy.optimize import minimize


class Stop(BaseException):
    """The budget is spent."""


def run(lower, upper, seed):
    lower, upper, random = np.array(lower), np.array(upper), np.random.default_rng(seed)

    # COBYLA asks for the objective and the constraints apart, and pays for one simulation.
    @functools.lru_cache(maxsize=1)
    def simulate(shares):
        print(json.dumps((lower + np.clip(shares, 0, 1) * (upper - lower)).tolist()), flush=True)
        answer = json.loads(sys.stdin.readline() or '"stop"')
        if answer == "stop":
            raise Stop
        return np.nan_to_num(np.array(answer, dtype=float), nan=1e30)

    for restart in itertools.count():
        minimize(
            lambda u: simulate(tuple(u))[0],
            random.uniform(*((0, 1) if restart else (0.25, 0.75)), len(lower)),
            method="COBYLA",
            bounds=[(0, 1)] * len(lower),
            constraints={"type": "ineq", "fun": lambda u: -simulate(tuple(u))[1:]},
            options={"rhobeg": 0.2, "tol": 1e-7, "maxiter": 10**5},
        )


while line := sys.stdin.readline():
    try:
        run(**json.loads(line))
    except Stop:
        pass
