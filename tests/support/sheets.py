"""Sheets of measurements, in several layouts."""

from itertools import product

import numpy as np

PIECES = np.round(np.random.default_rng(1).normal(0.05, 0.004, 24), 4).tolist()


PARTS, PEOPLE, TRIALS = (1, 2, 3, 4, 5), ("Max", "B"), (1, 2, 3)
KEYS = list(product(PARTS, PEOPLE, TRIALS))
STUDY = dict(zip(KEYS, np.round(np.random.default_rng(2).normal(0.05, 0.01, 30), 4).tolist(), strict=True))


def across_parts(who, trial):
    return [STUDY[part, who, trial] for part in PARTS]


def across_trials(part, who):
    return [STUDY[part, who, trial] for trial in TRIALS]


def aiag(first_cells, words=("Average", "Range")):
    rows = []
    for who in PEOPLE:
        rows += [[*first_cells(who, trial), *across_parts(who, trial), 0.05] for trial in TRIALS]
        rows += [[*first_cells(None, word), *[0.05] * 6] for word in words]
    return rows


STUDIES = {
    "other headings, no trial": [
        ["Part No.", "Operator", "Measurement"],
        *([p, w, STUDY[p, w, t]] for p, w, t in KEYS),
    ],
    "operator first": [
        ["Prüfer", "Teil", "Versuch", "Messwert"],
        *([w, p, t, STUDY[p, w, t]] for p, w, t in KEYS),
    ],
    "any heading for the value": [
        ["Pieza", "Operador", "Error total"],
        *([p, w, f"{STUDY[p, w, t]} mm"] for p, w, t in KEYS),
    ],
    "parts across": [
        ["Appraiser", "Trial", *PARTS],
        *([w, t, *across_parts(w, t)] for w in PEOPLE for t in TRIALS),
    ],
    "parts across, no trial": [
        ["Operator", *PARTS],
        *([w, *across_parts(w, t)] for w in PEOPLE for t in TRIALS),
    ],
    "aiag": [
        ["Gage study", "Gear 7"],
        [None, None, "Part"],
        ["Appraiser", "Trial #", *PARTS, "Average"],
        *aiag(lambda who, trial: [who if trial == 1 else None, trial]),
    ],
    "aiag, one column": [
        ["Appraiser/Trial #", *PARTS, "Average"],
        *aiag(lambda who, trial: [f"{who} 1" if trial == 1 else trial]),
    ],
    "aiag, its own words": [
        ["Appraiser", "Trial #", *PARTS, "Average"],
        *aiag(lambda who, trial: [who if trial == 1 else None, trial], ("Xa", "Ra")),
    ],
    "aiag, two rows of headings": [
        ["Appraiser/Trial #", "PART", None, None, None, None, "Average"],
        [None, *PARTS, None],
        *aiag(lambda who, trial: [f"{who} 1" if trial == 1 else trial]),
    ],
    "all across, the trial first": [
        ["Part", *(f"Trial {trial} {who}" for who in PEOPLE for trial in TRIALS)],
        *([part, *across_trials(part, "Max"), *across_trials(part, "B")] for part in PARTS),
    ],
    "trials across": [
        ["Part", "Operator", "Trial 1", "Trial 2", "Trial 3", "Range"],
        *([p, w, *across_trials(p, w), 0.01] for p in PARTS for w in PEOPLE),
    ],
    "all across": [
        ["Part", *(f"{who} {trial}" for who in PEOPLE for trial in TRIALS)],
        *([part, *across_trials(part, "Max"), *across_trials(part, "B")] for part in PARTS),
    ],
    "all across, in two rows": [
        [None, "Max", None, None, "B"],
        ["Part", *TRIALS, *TRIALS],
        *([part, *across_trials(part, "Max"), *across_trials(part, "B")] for part in PARTS),
    ],
}
