"""What a whole, sound roll says about the mold."""

import math
from dataclasses import dataclass

import numpy as np

from tolerances.feature import Feature
from tolerances.rolling.diagnosis.nicks import Spike, Spikes, find_flaws
from tolerances.rolling.diagnosis.orders import LEAST_WAVE, lobe_orders, unexplained_waves
from tolerances.rolling.diagnosis.tooth_grid import spectrum, tooth_grid
from tolerances.rolling.diagnosis.waves import Wave, chance_amplitude, fit_waves
from tolerances.rolling.evaluation import Finding, Harmonic
from tolerances.rolling.measuring.measure import Bounded, exactly
from tolerances.rolling.signal.noise import Noise
from tolerances.rolling.trace import Array

_LEAST_FORM = 0.003
_SURE_FORM = 8  # standard errors of the mean tooth, whose range is about 4 by chance
_TWO_TURNS, _HALF_A_WAVE = 1.95, 0.45  # a little short, since a roll may be


@dataclass(frozen=True)
class Diagnosis:
    findings: tuple[Finding, ...] = ()
    harmonics: tuple[Harmonic, ...] = ()
    nick: Bounded | None = None  # the tallest spike that is not the master's


def tooth_at(angle: float, teeth: int) -> int:
    """The tooth nearest `angle`; tooth 1 is at 0°."""
    return round(angle * teeth / 360) % teeth + 1


def diagnose(feature: Feature, angles: Array, values: Array, noise: Noise, lined_up: bool) -> Diagnosis:
    """Findings from readings in order of angle, which grow with center distance.

    Unless the teeth are `lined_up`, an error in the angle would pass for a lobe or a tooth form, so none is named.
    """
    if feature.gear.stretches_a_pitch > 1:
        return _of_a_worm(diagnose(feature.in_stretches, angles, values, noise, lined_up))
    gear = feature.gear
    laid_out = tooth_grid(gear, angles, values)
    if laid_out is None:
        return Diagnosis()
    grid, teeth = laid_out
    # On a ring, more material pushes the centers together.
    side = gear.side
    spikes, dips, teeth = find_flaws(grid, side * teeth, gear.teeth, noise, lined_up)
    findings, nick = _nicks(feature, spikes, angles[0], angles[-1])
    findings += _dips(feature, dips)
    teeth = side * teeth
    if lined_up:
        findings += _tooth_form(feature, teeth, noise)
    harmonics: tuple[Harmonic, ...] = ()
    if gear.is_round and len(teeth) >= gear.teeth:
        waves, harmonics = _waves(feature, grid.mean(axis=1), teeth.mean(axis=1), noise)
        findings += [wave for wave in waves if lined_up or wave.kind == "eccentricity"]
        findings += unexplained_waves(feature, spectrum(teeth, gear.teeth), noise) if lined_up else []
    findings.sort(key=lambda finding: -finding.amount)
    height = max(0.0, nick.height)
    angle = nick.angle if height else None
    if lined_up:
        return Diagnosis(tuple(findings), harmonics, exactly(height, angle))
    # A tooth's own crest, out of line with its neighbors, may be all or part of the spike.
    doubt = float(np.median(np.ptp(teeth, axis=1)))
    return Diagnosis(
        tuple(findings), (), Bounded(height, max(0.0, height - doubt), height + doubt / 2, angle)
    )


def _of_a_worm(found: Diagnosis) -> Diagnosis:
    """Its starts are low orders, which must not be taken for lobes, and its stretches are no teeth."""
    kept = [each for each in found.findings if each.kind == "eccentricity"]
    kept += [
        each.model_copy(update={"tooth": None, "cause": "A nick, flash or dirt. Clean it and roll again."})
        for each in found.findings
        if each.kind == "nick"
    ]
    return Diagnosis(tuple(kept), found.harmonics[:1], found.nick)


def _dips(feature: Feature, dips: Spikes) -> list[Finding]:
    findings: dict[int, Finding] = {}
    for dip in sorted(dips.clear, key=lambda dip: -dip.height):
        tooth = tooth_at(dip.angle, feature.gear.teeth)
        cause = (
            f"Material is missing at tooth {tooth}: a short shot, a sink or a chip. "
            "If the gauge reads backward, it is a nick."
        )
        finding = Finding(
            kind="dip", amount=dip.height, angle=round(dip.angle % 360, 1), tooth=tooth, cause=cause
        )
        findings.setdefault(tooth, finding)
    return list(findings.values())[:12]


def _nicks(feature: Feature, spikes: Spikes, first: float, last: float) -> tuple[list[Finding], Spike]:
    gear, findings = feature.gear, []
    master_turn, near = 360 * feature.master.teeth / gear.teeth, 0.6 * gear.pitch_angle

    def repeats(spike: Spike, period: float) -> list[Spike] | None:
        """The spike and its repeats, if it shows each time that `period` comes round."""
        turns = range(
            math.ceil((first + near - spike.angle) / period), int((last - near - spike.angle) // period) + 1
        )
        found = [spike]
        for turn in filter(None, turns):
            again = [each for each in spikes.clear if abs(each.angle - spike.angle - turn * period) < near]
            if not again:
                return None
            found += again
        return found

    left, own = sorted(spikes.clear, key=lambda spike: -spike.height), []
    while left:
        spike = left[0]
        with_gear, with_master = repeats(spike, 360), repeats(spike, master_turn)
        if with_gear is None and with_master and len(with_master) > 1:
            cause = (
                "A spike comes round with the master, not the gear. Clean the master and check it for a nick."
            )
            findings.append(Finding(kind="master", amount=spike.height, cause=cause))
            group = with_master
        else:
            tooth = tooth_at(spike.angle, gear.teeth)
            cause = f"A nick, flash or dirt on tooth {tooth}. Clean the gear and roll it again."
            if with_gear is None:
                cause = f"A spike at tooth {tooth} did not come round again: dirt, or the master. Clean both."
            angle = round(spike.angle % 360, 1)
            findings.append(Finding(kind="nick", amount=spike.height, angle=angle, tooth=tooth, cause=cause))
            own.append(spike)
            group = with_gear or [spike]
        left = [each for each in left if each not in group]
    if own:
        return findings[:12], own[0]
    return findings[:12], Spike(0, 0) if spikes.clear else spikes.tallest


def _tooth_form(feature: Feature, teeth: Array, noise: Noise) -> list[Finding]:
    means = teeth.mean(axis=1)
    slopes = np.gradient(means)[:, None] * np.linspace(-0.5, 0.5, teeth.shape[1])
    shapes = teeth - means[:, None] - slopes
    amount = float(np.ptp(shapes.mean(axis=0)))
    if amount < max(
        _LEAST_FORM, 2 * noise.step, _SURE_FORM * float(shapes.std(axis=0).mean()) / math.sqrt(len(teeth))
    ):
        return []
    limit = feature.limits.tooth_to_tooth
    cause = "Every tooth has the same form error: a base pitch error, as from a cavity not corrected for shrinkage."
    if limit is not None and amount < limit.max / 2:
        cause = "Every tooth has the same slight form error, under half the tooth-to-tooth limit."
    return [Finding(kind="tooth_form", amount=amount, cause=cause)]


def _waves(
    feature: Feature, angles: Array, means: Array, noise: Noise
) -> tuple[list[Finding], tuple[Harmonic, ...]]:
    teeth, turns = feature.gear.teeth, len(means) / feature.gear.teeth
    orders = lobe_orders(feature)
    master_order = teeth / feature.master.teeth
    # The master's wave can be told from the gear's only once the two have drifted apart.
    apart = (
        turns >= _TWO_TURNS
        and abs(master_order - round(master_order)) * turns >= _HALF_A_WAVE
        and master_order < teeth / 4
    )
    fitted = np.array([*sorted(orders), master_order] if apart else sorted(orders), dtype=float)
    waves, rest = fit_waves(angles, means, fitted, teeth)
    freedom = max(1, teeth - 2 * len(orders) - 1)
    scatter = math.sqrt(float(rest @ rest) / len(rest) * teeth / freedom)
    least = max(LEAST_WAVE, noise.step, chance_amplitude(scatter, freedom, teeth))
    findings = [_wave_finding(feature, wave) for wave in waves if wave.amplitude >= least]
    harmonics = tuple(
        Harmonic(order=int(wave.order), amplitude=round(wave.amplitude, 6), angle=round(wave.angle, 1))
        for wave in waves[: len(orders)]
    )
    return findings, harmonics


def _wave_finding(feature: Feature, wave: Wave) -> Finding:
    order, angle = round(wave.order, 3), round(wave.angle, 1)
    if not wave.order.is_integer():
        cause = "A wave comes round with the master, not the gear. Check the master and its arbor for runout."
        return Finding(kind="master", amount=wave.amplitude, order=order, cause=cause)
    if order == 1:
        cause = "The core pin or the cavity insert is off center by this much, toward the high point."
        return Finding(kind="eccentricity", amount=wave.amplitude, angle=angle, order=1, cause=cause)
    if order == feature.gates:
        cause = f"{order:g} lobes match the {feature.gates} gates: shrinkage is uneven between them."
    elif order == 2:
        cause = "The gear is oval: look at cooling, ribs or one-sided gating."
    else:
        cause = f"{order:g} lobes: look for as many gates, ribs, spokes or ejector pins."
    return Finding(kind="lobing", amount=wave.amplitude, angle=angle, order=order, cause=cause)
