// Real scikit-learn models, which learners.py trains. Their losses are continuous, so that no task plateaus.
import type { Field } from "../../../src/index.js";
import type { Python } from "../models/python.js";
import { choice, integer, logInteger, logReal, type MixedTask, mixedTask, real } from "./task.js";

export const LEARNERS_SCRIPT = new URL("learners.py", import.meta.url);

const SPACES: Record<string, Record<string, Field>> = {
  regressors: {
    model: choice("kernel-ridge", "svr", "neighbours", "tree"),
    kernel: { ...choice("rbf", "laplacian", "poly"), when: { model: ["kernel-ridge"] } },
    degree: { ...integer(2, 6), when: { kernel: ["poly"] } },
    coef0: { ...logReal(0.1, 10), when: { kernel: ["poly"] } },
    alpha: { ...logReal(1e-6, 10), when: { model: ["kernel-ridge"] } },
    gamma: { ...logReal(1e-3, 10), when: { model: ["kernel-ridge", "svr"] } },
    C: { ...logReal(0.1, 1e4), when: { model: ["svr"] } },
    epsilon: { ...logReal(0.01, 3), when: { model: ["svr"] } },
    n_neighbors: { ...logInteger(1, 50), when: { model: ["neighbours"] } },
    weights: { ...choice("uniform", "distance"), when: { model: ["neighbours"] } },
    max_depth: { ...integer(2, 12), when: { model: ["tree"] } },
    min_samples_leaf: { ...logInteger(1, 30), when: { model: ["tree"] } },
  },
  pipeline: {
    scaler: choice("standard", "range", "length"),
    reduce: choice("none", "pca"),
    components: { ...logInteger(4, 50), when: { reduce: ["pca"] } },
    whiten: { ...choice("yes", "no"), when: { reduce: ["pca"] } },
    model: choice("logistic", "neighbours", "discriminant"),
    C: { ...logReal(1e-3, 1e4), when: { model: ["logistic"] } },
    n_neighbors: { ...logInteger(1, 40), when: { model: ["neighbours"] } },
    weights: { ...choice("uniform", "distance"), when: { model: ["neighbours"] } },
    shrinkage: { ...logReal(1e-3, 1), when: { model: ["discriminant"] } },
  },
  network: {
    units: logInteger(4, 96),
    activation: choice("relu", "tanh", "logistic"),
    alpha: logReal(1e-6, 1),
    batch_size: { ...integer(32, 128), step: 16 },
    learning_rate_init: logReal(1e-4, 1),
    solver: choice("adam", "sgd"),
    momentum: { ...real(0, 0.99), when: { solver: ["sgd"] } },
    beta_1: { ...real(0.3, 0.99), when: { solver: ["adam"] } },
    beta_2: { ...real(0.8, 0.999), when: { solver: ["adam"] } },
  },
  boosting: {
    loss: choice("squared_error", "huber"),
    alpha: { ...real(0.5, 0.99), when: { loss: ["huber"] } },
    n_estimators: logInteger(3, 16),
    learning_rate: logReal(0.01, 1),
    max_depth: integer(1, 3),
    min_samples_leaf: logInteger(1, 60),
    subsample: { ...real(0.3, 1), step: 0.1 },
    max_features: integer(1, 10),
  },
};

export const learnerTasks = (python: Python): MixedTask[] =>
  Object.entries(SPACES).map(([task, fields]) => mixedTask(task, fields, (x) => python.ask<number>({ task, x })));
