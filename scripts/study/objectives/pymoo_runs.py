"""Runs pymoo for study.ts. It reads one job a line, and answers each with a line.

A job names one of pymoo's own problems, or has none: then the genomes are sent back, to be scored by the caller.
Every score is written to the job's file as doubles, in order, with NaN for an infeasible one.
"""
import json
import sys
import time

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.problem import Problem
from pymoo.indicators.hv import HV
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions


def say(message):
    print(json.dumps(message), flush=True)


class Remote(Problem):
    def _evaluate(self, x, out, *args, **kwargs):
        say({"score": x.tolist()})
        out["F"] = np.array(json.loads(sys.stdin.readline()))


def algorithm_for(job):
    if job["algorithm"] == "NSGA-III":
        directions = get_reference_directions("das-dennis", job["objectives"], n_partitions=6)
        return NSGA3(directions, pop_size=job["population"])
    return {"NSGA-II": NSGA2, "SMS-EMOA": SMSEMOA}[job["algorithm"]](pop_size=job["population"])


def run(job):
    if "problem" in job:
        problem = get_problem(job["problem"], **job["options"])
    else:
        problem = Remote(n_var=job["genes"], n_obj=job["objectives"], xl=-5.0, xu=5.0)
    scores = []

    def keep(_, out):
        feasible = (out["G"] <= 0).all(axis=1) if problem.n_ieq_constr else np.ones(len(out["F"]), bool)
        scores.append(np.where(feasible[:, None], out["F"], np.nan))

    problem.callback = keep
    began = time.process_time()
    result = minimize(problem, algorithm_for(job), ("n_eval", job["evaluations"]), seed=job["seed"], copy_algorithm=False)
    seconds = time.process_time() - began
    np.vstack(scores)[: job["evaluations"]].astype("<f8").tofile(job["file"])
    return {"seconds": seconds, "genes": result.X.tolist(), "front": result.F.tolist()}


for line in iter(sys.stdin.readline, ""):
    job = json.loads(line)
    if "points" in job:
        say({"hypervolume": HV(ref_point=np.array(job["reference"]))(np.array(job["points"]))})
    else:
        say(run(job))
