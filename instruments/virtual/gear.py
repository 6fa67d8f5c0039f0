"""A simulated molded gear: how far it moves the slide at each angle."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from tolerances.rolling.trace import Array

Form = Literal["step", "cusp", "wave", "twin"]


@dataclass(frozen=True)
class Lobes:
    order: int
    amplitude: float
    angle: float = 0.0


@dataclass(frozen=True)
class Nick:
    angle: float
    height: float
    width: float = 0.6  # pitches


@dataclass(frozen=True)
class MoldedGear:
    """Lengths are mm of center distance, angles degrees of the gear. The same seed gives the same teeth."""

    teeth: int
    size: float = 0.0  # the mean reading
    eccentricity: float = 0.015
    high_point: float = 0.0
    lobes: tuple[Lobes, ...] = ()
    tooth_form: float = 0.008  # the range of the average tooth
    form: Form = "step"
    duty: float = 0.55  # the share of a pitch that a step form is high
    pitch_scatter: float = 0.001  # standard deviation
    unevenness: float = 0.0  # standard deviation of short waves that no two teeth share
    nicks: tuple[Nick, ...] = ()
    master_teeth: int = 64
    master_start: float = 0.0  # pitches of the master that it was turned on by itself
    master_runout: float = 0.0  # amplitude
    master_scatter: float = 0.0  # standard deviation between its teeth
    master_nicks: tuple[Nick, ...] = ()
    seed: int = 0

    @cached_property
    def _scatter(self) -> Array:
        """An offset for each time that a flank takes over: twice a tooth."""
        offsets: Array = np.random.default_rng(self.seed).normal(0, self.pitch_scatter, (self.teeth, 2))
        offsets -= offsets.mean(axis=0)
        return offsets

    @cached_property
    def _uneven(self) -> Array:
        """One revolution of random waves, mostly from half a tooth to three teeth long."""
        random = np.random.default_rng([self.seed, 1])
        per_tooth = np.arange(32 * self.teeth + 1) / self.teeth
        envelope = np.exp(-((per_tooth / 2.2) ** 4)) * per_tooth / (0.1 + per_tooth) ** 1.5
        waves = np.fft.irfft(envelope * (random.normal(size=(len(envelope), 2)) @ (1, 1j)))
        return np.asarray(self.unevenness * waves / waves.std())

    def _master(self, pitches: Array) -> Array:
        count, pitches = self.master_teeth, pitches + self.master_start
        teeth = np.random.default_rng([self.seed, 2]).normal(0, self.master_scatter, count)
        runout = self.master_runout * np.sin(2 * np.pi * pitches / count + self.seed)
        return np.asarray(runout + np.interp(pitches, np.arange(count), teeth, period=count))

    def _handover(self, pitches: Array, first: Array, second: Array) -> Array:
        """Holds `first` while a tooth's crest lasts and `second` in its trough, with short ramps between."""
        ramp = min(0.06, self.duty / 2.5, (1 - self.duty) / 2.5)
        knots = np.arange(self.teeth)[:, None] + [ramp, self.duty - ramp, self.duty + ramp, 1 - ramp]
        levels = np.column_stack((first, first, second, second))
        return np.asarray(np.interp(pitches, knots.ravel(), levels.ravel(), period=self.teeth))

    def _tooth(self, pitches: Array) -> Array:
        """The tooth form, from 0 to 1."""
        turn: Array = 2 * np.pi * (pitches - self.duty / 2)
        if self.form == "cusp":
            return np.abs(np.cos(turn / 2))
        if self.form == "wave":
            return np.cos(turn / 2) ** 2
        if self.form == "twin":
            # Two pulses a tooth, so that the second harmonic is the stronger.
            return np.asarray(np.exp(8 * (np.cos(turn) - 1)) + 0.55 * np.exp(8 * (np.cos(turn - 2.9) - 1)))
        return self._handover(pitches, np.ones(self.teeth), np.zeros(self.teeth))

    def _spikes(self, angles: Array, nicks: tuple[Nick, ...], period: float) -> Array:
        total = np.zeros(len(angles))
        for nick in nicks:
            off = ((angles - nick.angle + period / 2) % period - period / 2) * self.teeth / 360
            total += nick.height * np.clip(1 - (2 * off / nick.width) ** 2, 0, None)
        return total

    def displacement(self, angles: Array) -> Array:
        """The true reading at each angle, which counts on past 360 as the master turns too."""
        pitches, master_turn = angles * self.teeth / 360, 360 * self.master_teeth / self.teeth
        form = self._tooth(pitches) - self._tooth(np.arange(200) / 200).mean()
        values: Array = self.size + self.tooth_form * form + self._handover(pitches, *self._scatter.T)
        for wave in (Lobes(1, self.eccentricity, self.high_point), *self.lobes):
            values += wave.amplitude * np.cos(wave.order * np.radians(angles - wave.angle))
        if self.unevenness:
            values += np.interp(pitches, np.arange(len(self._uneven)) / 64, self._uneven, period=self.teeth)
        values += self._master(pitches)
        return (
            values
            + self._spikes(angles, self.nicks, 360)
            + self._spikes(angles, self.master_nicks, master_turn)
        )
