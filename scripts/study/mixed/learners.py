"""Trains small scikit-learn models for learners.ts. A line of input is {task, x}, and the answer is a held-out loss."""
import json
import sys
import warnings

import numpy as np
from sklearn import config_context, datasets
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import train_test_split
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, Normalizer, StandardScaler
from sklearn.svm import SVR
from sklearn.tree import DecisionTreeRegressor

warnings.simplefilter("ignore")


def split(data, train, test):
    return train_test_split(*data, train_size=train, test_size=test, random_state=0)


DIGITS = split(datasets.load_digits(return_X_y=True), 250, 400)
FRIEDMAN = split(datasets.make_friedman1(500, n_features=6, noise=0.3, random_state=0), 150, 350)
DIABETES = split(datasets.load_diabetes(return_X_y=True), 200, 242)


def squared_error(model, data):
    train, test, known, truth = data
    predicted = model.fit(train, known - known.mean()).predict(test) + known.mean()
    return np.mean((predicted - truth) ** 2) / truth.var()


def brier(model, data):
    train, test, known, truth = data
    return np.mean(np.sum((model.fit(train, known).predict_proba(test) - np.eye(10)[truth]) ** 2, axis=1))


def regressors(model, **x):
    make = {
        "kernel-ridge": KernelRidge,
        "svr": lambda **x: SVR(max_iter=5000, **x),
        "neighbours": KNeighborsRegressor,
        "tree": lambda **x: DecisionTreeRegressor(random_state=0, **x),
    }
    return squared_error(make[model](**x), FRIEDMAN)


def pipeline(scaler, reduce, model, components=None, whiten=None, **x):
    steps = [{"standard": StandardScaler, "range": MinMaxScaler, "length": Normalizer}[scaler]()]
    if reduce == "pca":
        steps.append(PCA(components, whiten=whiten == "yes", svd_solver="covariance_eigh"))
    make = {
        "logistic": lambda **x: LogisticRegression(max_iter=25, **x),
        "neighbours": lambda **x: KNeighborsClassifier(algorithm="brute", **x),
        "discriminant": lambda **x: LinearDiscriminantAnalysis(solver="lsqr", **x),
    }
    return brier(make_pipeline(*steps, make[model](**x)), DIGITS)


def network(units, **x):
    train, test, known, truth = DIGITS
    return brier(MLPClassifier((units,), max_iter=6, random_state=0, **x), (train / 16, test / 16, known, truth))


def boosting(**x):
    return squared_error(GradientBoostingRegressor(random_state=0, **x), DIABETES)


TASKS = {task.__name__: task for task in (regressors, pipeline, network, boosting)}

with config_context(assume_finite=True, skip_parameter_validation=True):
    for line in sys.stdin:
        job = json.loads(line)
        print(json.dumps(float(TASKS[job["task"]](**job["x"]))), flush=True)
