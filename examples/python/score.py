"""Scores the weights of Holt's damped-trend smoothing by its error in forecasting next year's coal-mining disasters."""

import csv
import json
import math
import sys

with open("coal.csv", newline="") as file:
    COUNTS = [float(row["disasters"]) for row in csv.DictReader(file)]


def forecast_error(alpha, beta, damping):
    level, trend, squares = COUNTS[0], 0.0, 0.0
    for count in COUNTS[1:]:
        forecast = level + damping * trend
        error = count - forecast
        squares += error * error
        level = forecast + alpha * error
        trend = damping * trend + alpha * beta * error
    return math.sqrt(squares / (len(COUNTS) - 1))


# One genome a line. Without flush=True the score would wait in Python's buffer.
for line in sys.stdin:
    print(forecast_error(*json.loads(line)), flush=True)
