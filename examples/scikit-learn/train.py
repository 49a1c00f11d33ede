"""Trains a reader of handwritten digits for each line of hyperparameters, and prints its error and its size."""
import json
import pickle
import sys
import warnings

from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import train_test_split
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

warnings.simplefilter("ignore", ConvergenceWarning)
images, digits = load_digits(return_X_y=True)
train, valid, known, truth = train_test_split(images / 16, digits, test_size=0.5, random_state=0)


def network(units, rate):
    return MLPClassifier((units,), learning_rate_init=rate, max_iter=30, random_state=0)


def score(components, model, **rest):
    # Only the active fields are given, so `rest` holds just the arguments of this model.
    classifier = {"svm": SVC, "network": network, "logistic": LogisticRegression}[model](**rest)
    pipeline = make_pipeline(PCA(components, random_state=0), classifier).fit(train, known)
    return {"error": 1 - pipeline.score(valid, truth), "kilobytes": len(pickle.dumps(pipeline)) / 1000}


for line in sys.stdin:
    print(json.dumps(score(**json.loads(line))), flush=True)
