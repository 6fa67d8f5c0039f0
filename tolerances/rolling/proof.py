"""Did the teeth that were counted go once round the gear? Counting alone is no proof."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from tolerances.rolling.halves import alternation, zigzag_errors
from tolerances.rolling.mirror import folds, mirror_mismatch, mirrored_turns
from tolerances.rolling.noise import Noise, quantile
from tolerances.rolling.trace import Array
from tolerances.rolling.tracking import BINS, Track

Proof = Literal["proven", "short", "halves", "no_repeat", "reversal", "too_even"]

# mm: what a sound master adds between one revolution and the next
_MASTER_SCATTER = 0.0002
_MASTER_RUNOUT = 0.006


def overlap_needed(teeth: int) -> int:
    """Teeth that must be seen twice."""
    return max(3, min(math.ceil(0.1 * teeth), 12), min(teeth // 5, 5))


def _levels(values: Array, track: Track, noise: Noise) -> Array:
    """The trace's height at each crest and trough of the ripple, which reads the same in either direction."""
    crest = -np.angle(np.fft.rfft(track.tooth)[1]) / math.tau
    first = math.ceil(2 * (track.phase[0] - crest) + 0.3)
    count = math.floor(2 * (track.phase[-1] - crest) - 0.3) - first + 1
    offsets = (np.arange(BINS // 2) + 0.5) / BINS - 0.25
    phases = crest + (first + np.arange(count))[:, None] / 2 + offsets
    smooth = uniform_filter1d(values, max(1, int(len(values) / count / BINS)), mode="nearest")
    # Steep parts of the tooth weigh little, since a slip in phase shows most there.
    steepness = maximum_filter1d(np.abs(np.roll(track.tooth, 1) - np.roll(track.tooth, -1)), 5, mode="wrap")
    steep = steepness[np.rint(phases[:2] * BINS).astype(int) % BINS]
    weights = 1 / (noise.sigma**2 + np.maximum(steep, steep[:, ::-1]) ** 2)
    weights = (weights / weights.sum(axis=1, keepdims=True))[np.arange(count) % 2]
    levels: Array = (np.interp(phases, track.phase, smooth) * weights).sum(axis=1)
    return levels


def _evenly(values: Array, phase: Array) -> Array:
    """The trace in even steps of phase."""
    length = max(1, round(len(values) / (phase[-1] - phase[0]) / 20))
    steps = np.arange(phase[0], phase[-1], 1 / BINS)
    return np.asarray(np.interp(steps, phase, uniform_filter1d(values, length, mode="nearest")))


def turned_back(values: Array, phase: Array, noise: Noise, teeth: int) -> bool:
    return folds(_evenly(values, phase), max(noise.sigma, _MASTER_SCATTER), teeth)


def _trimmed_rms(differences: Array) -> Array:
    """Without each row's worst fifth, so that one nick or one pause does not decide."""
    squares = np.sort(differences**2, axis=-1)
    rms: Array = np.sqrt(squares[..., : math.ceil(0.8 * squares.shape[-1])].mean(axis=-1))
    return rms


def _detrended(rows: Array) -> Array:
    """Without each row's own slow curve, which is where the master's runout shows."""
    width = rows.shape[-1]
    curves = np.linalg.qr(np.vander(np.linspace(-1, 1, width), 2 + width // 12))[0]
    level: Array = rows - rows @ curves @ curves.T
    return level


@dataclass(frozen=True)
class _Match:
    repeats: bool
    mismatch: float  # tooth by tooth, one turn on
    scatter: float  # the same with the count a tooth or two off


def _match(levels: Array, start: int, width: int, turn: int, noise: Noise) -> _Match:
    early, late = levels[start : start + width], levels[start + turn : start + turn + width]
    # A miscount would move the true repeat by whole teeth.
    rivals = np.array(
        [
            levels[start + turn - 4 : start + turn - 4 + width] - early,
            levels[start + turn - 2 : start + turn - 2 + width] - early,
            np.resize(late[2:] - early[:-2], width),
        ]
    )
    fine, fine_rival = float(_trimmed_rms(_detrended(late - early))), _trimmed_rms(_detrended(rivals)).min()
    whole, whole_rival = float(_trimmed_rms(late - early)), _trimmed_rms(rivals).min()
    # The fewer teeth overlap, the likelier a chance match, and the closer it must be.
    closeness = min(0.6, 0.28 + 0.02 * width)
    quiet = fine <= max(noise.sigma, _MASTER_SCATTER)
    same_teeth = fine < closeness * fine_rival
    same_wave = whole < closeness * whole_rival and (quiet or fine < 0.7 * fine_rival)
    return _Match(bool((same_teeth or same_wave) and whole < _MASTER_RUNOUT), fine, float(fine_rival))


def prove(values: Array, track: Track, noise: Noise, teeth: int) -> Proof:
    """Proven when the trace repeats `teeth` later, better than a tooth or two off, and never ran backward."""
    harmonics = np.abs(np.fft.rfft(track.tooth))[1:]
    if harmonics[0] < 0.15 * harmonics.max():
        return "no_repeat"  # what was counted as a tooth is several
    levels, turn = _levels(values, track, noise), 2 * teeth
    width = min(len(levels) - turn, 4 * overlap_needed(teeth))
    if width < 2 * overlap_needed(teeth):
        return "short"
    if (zigzag := zigzag_errors(levels, track)) > 6:
        return "halves"
    room = len(levels) - turn - width
    starts = np.unique(np.linspace(0, room, 2 + min(10, room // 4)).astype(int)).tolist()
    matches = {start: _match(levels, start, width, turn, noise) for start in starts}
    repeats = {start: match for start, match in matches.items() if match.repeats}
    # One lucky place among many is no repeat.
    if 2 * len(repeats) < len(matches):
        return "no_repeat"
    mismatch = quantile(np.array([match.mismatch for match in repeats.values()]), 0.5)
    scatter = float(np.mean([match.scatter for match in repeats.values()]))
    # An oval gear's long wave repeats after half a turn too. Only the same teeth settle that doubt.
    if zigzag > 3 and mismatch > (0.25 if zigzag > 4 else 0.35) * scatter:
        return "halves"
    # The more the pulses seem to take turns, the better the repeat must be.
    turns = alternation(_evenly(values, track.phase), track)
    loose = len(repeats) < len(matches) or mismatch > max(0.25 * scatter, noise.sigma, _MASTER_SCATTER)
    if (
        turns > (1 if zigzag > 2.5 else 1.2)
        or (turns > 0.7 and mismatch > 0.3 * scatter)
        or (turns > 0 and loose)
    ):
        return "halves"
    if mismatch > max(0.45 * scatter, noise.sigma, _MASTER_SCATTER):
        return "no_repeat"
    start = min(repeats)
    mirror = mirror_mismatch(levels[start : start + turn + width])
    if mirror < min(0.45 * scatter, 4 * noise.sigma):
        return "reversal"
    if mirror < max(noise.sigma, 1.3 * mismatch):
        return "too_even"
    if mirrored_turns(values, track, noise, min(scatter, 5 * noise.sigma), teeth):
        return "reversal"
    return "reversal" if turned_back(values, track.phase, noise, teeth) else "proven"
