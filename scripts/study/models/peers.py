"""Runs other optimisers on tasks that peer-process.ts scores.

A line of standard input starts a run: {peer, genome, seed}. The run prints a genome as a line and reads its score, which
is to be minimised. The answer "stop" ends the run.
"""
import json
import sys
import warnings

import numpy as np

pipe, sys.stdout = sys.stdout, sys.stderr
warnings.simplefilter("ignore")


class Stop(BaseException):
    """The budget is spent. No optimiser takes this for a failed score."""


def score(genes):
    print(json.dumps(genes), file=pipe, flush=True)
    answer = json.loads(sys.stdin.readline() or '"stop"')
    if answer == "stop":
        raise Stop
    return answer


def in_unit_cube(genome):
    lower, upper = np.array(genome["lower"]), np.array(genome["upper"])
    return len(lower), lambda u: score((lower + np.clip(u, 0, 1) * (upper - lower)).tolist())


def bobyqa(genome, seed):
    import pybobyqa

    n, f = in_unit_cube(genome)
    np.random.seed(seed)
    start = np.random.uniform(0.25, 0.75, n)
    while True:
        pybobyqa.solve(f, start, bounds=(np.zeros(n), np.ones(n)), rhobeg=0.2, rhoend=1e-6, maxfun=10**5, do_logging=False)
        start = np.random.uniform(0, 1, n)


def lq_cma(genome, seed):
    import cma

    n, f = in_unit_cube(genome)
    starts = np.random.default_rng(seed)
    options = {"bounds": [0, 1], "seed": seed, "verbose": -9, "tolx": 1e-6}
    cma.fmin_lq_surr2(f, lambda: starts.uniform(0.25, 0.75, n), 0.2, options, restarts=99)


def suggest(trial, genome):
    if genome["type"] == "real":
        return [trial.suggest_float(f"x{i}", *bounds) for i, bounds in enumerate(zip(genome["lower"], genome["upper"]))]
    x = {}
    # A field follows those that its condition names.
    for name, field in genome["fields"].items():
        if not all(other in x and x[other] in values for other, values in field.get("when", {}).items()):
            continue
        kind, log = field["type"], field.get("log", False)
        if kind == "real":
            x[name] = trial.suggest_float(name, field["lower"], field["upper"], log=log, step=field.get("step"))
        elif kind == "integer":
            x[name] = trial.suggest_int(name, field["lower"], field["upper"], log=log, step=field.get("step", 1))
        else:
            x[name] = trial.suggest_categorical(name, field.get("values", [False, True]))
    return x


def with_optuna(sampler):
    def run(genome, seed):
        import optuna

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        study = optuna.create_study(sampler=getattr(optuna.samplers, sampler)(seed=seed))
        while True:
            trial = study.ask()
            study.tell(trial, score(suggest(trial, genome)))

    return run


PEERS = {"bobyqa": bobyqa, "lq-cma": lq_cma, "tpe": with_optuna("TPESampler"), "gp": with_optuna("GPSampler")}

while line := sys.stdin.readline():
    job = json.loads(line)
    try:
        PEERS[job["peer"]](job["genome"], job["seed"])
    except Stop:
        continue
    sys.exit(f"{job['peer']} ended before its budget was spent")
