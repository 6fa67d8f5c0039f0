"""What else a whole roll shows, for information. It judges nothing, and is worked out only when it is asked for."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from tolerances.feature import Feature
from tolerances.gear import Gear
from tolerances.model import Length, Model
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.coverage.roll import MEASURED, Roll
from tolerances.rolling.diagnosis.nicks import find_flaws
from tolerances.rolling.diagnosis.orders import TOOTH_ORDERS
from tolerances.rolling.diagnosis.tooth_grid import spectrum, tooth_grid
from tolerances.rolling.measuring.composite import Windows
from tolerances.rolling.measuring.master import take_out_master
from tolerances.rolling.measuring.ordered import in_order_of_angle
from tolerances.rolling.measuring.size import direction
from tolerances.rolling.trace import Array

_MOST_OF_A_PITCH = 0.8  # that readings must span for a tooth to be given a value


class Order(Model):
    order: int
    amplitude: Length


class Tooth(Model):
    """The range within one tooth's own pitch. Tooth 1 is centered on 0°."""

    tooth: int
    tooth_to_tooth: Length


class Errors(Model):
    total_composite: Length
    tooth_to_tooth: Length


class OverTurns(Model):
    """Each whole turn by itself."""

    each: tuple[Errors, ...]
    mean: Errors
    spread: Errors  # the largest less the smallest


class Analysis(Model):
    """A part is empty where the roll cannot give it: the spectrum and the teeth need each tooth's angle."""

    spectrum: tuple[Order, ...] = ()
    teeth: tuple[Tooth, ...] = ()
    without_nicks: Errors | None = None
    over_turns: OverTurns | None = None


def analyze(feature: Feature, conditions: Conditions, roll: Roll, absolute: bool = False) -> Analysis:
    """Analyze a roll that was judged whole and sound. Tooth-to-tooth errors are raw, whatever the standard."""
    if roll.angles is None or feature.gear.stretches_a_pitch > 1:
        return Analysis()
    roll, gear = take_out_master(feature, conditions, roll).roll, feature.gear
    ordered = in_order_of_angle(roll, direction(conditions, absolute))
    assert ordered.angles is not None
    angles, values = ordered.angles[roll.first_sure :], ordered.values[roll.first_sure :]
    laid_out = tooth_grid(gear, angles, values)
    if laid_out is None:
        return Analysis()
    teeth = laid_out[1]
    has_orders = roll.teeth_line_up and gear.is_round and len(teeth) >= gear.teeth
    amplitudes = spectrum(teeth, gear.teeth)[: TOOTH_ORDERS * gear.teeth + 1].tolist() if has_orders else []
    return Analysis(
        spectrum=tuple(
            Order(order=order, amplitude=round(each, 7)) for order, each in enumerate(amplitudes) if order
        ),
        teeth=_teeth(gear, angles, values) if roll.teeth_line_up else (),
        without_nicks=_without_nicks(gear, roll, angles, values, laid_out),
        over_turns=_over_turns(gear, angles, values) if gear.is_round else None,
    )


def _errors(gear: Gear, angles: Array, values: Array, closed: bool = False) -> Errors:
    worst = Windows(angles, gear.pitch_angle, closed=closed).largest_swing(values)
    return Errors(total_composite=float(np.ptp(values)), tooth_to_tooth=worst.size)


def _teeth(gear: Gear, angles: Array, values: Array) -> tuple[Tooth, ...]:
    """Give each tooth's largest range in any turn."""
    if gear.is_round:
        # The tooth at the seam of a single turn is seen in two parts.
        again = (angles > angles[-1] - 360) & (angles < angles[0] + gear.pitch_angle)
        angles, values = np.append(angles, angles[again] + 360), np.append(values, values[again])
    pitches = np.floor(angles / gear.pitch_angle + 0.5).astype(int)
    firsts = np.flatnonzero(np.diff(pitches, prepend=pitches[0] - 1))
    ranges = np.maximum.reduceat(values, firsts) - np.minimum.reduceat(values, firsts)
    seen = np.diff(angles[firsts], append=angles[-1]) >= _MOST_OF_A_PITCH * gear.pitch_angle
    worst = np.full(gear.teeth, -1.0)
    np.maximum.at(worst, pitches[firsts][seen] % gear.teeth, ranges[seen])
    return tuple(
        Tooth(tooth=index + 1, tooth_to_tooth=each) for index, each in enumerate(worst.tolist()) if each >= 0
    )


def _without_nicks(
    gear: Gear, roll: Roll, angles: Array, values: Array, laid_out: tuple[Array, Array]
) -> Errors | None:
    """Give the errors with each nick replaced by what its neighbors are like; None if there is no nick."""
    grid, teeth = laid_out
    spikes, dips, _ = find_flaws(grid, gear.side * teeth, gear.teeth, roll.signal.noise, roll.teeth_line_up)
    if not spikes.clear:
        return None
    # Dips stay: no cleaning removes them.
    cleaned = np.minimum(gear.side * teeth, spikes.teeth).ravel() if dips.clear else spikes.teeth.ravel()
    nicked = maximum_filter1d((cleaned < gear.side * teeth.ravel()).astype(float), 3)
    patch = values[0] + gear.side * np.interp(angles, grid.ravel(), cleaned)
    values = np.where(np.interp(angles, grid.ravel(), nicked) > 0, patch, values)
    return _errors(gear, angles, values, closed=gear.is_round and roll.bounds == MEASURED)


def _over_turns(gear: Gear, angles: Array, values: Array) -> OverTurns | None:
    turns = int((angles[-1] - angles[0] + gear.pitch_angle / 2) // 360)
    if turns < 2:
        return None
    starts = angles[0] + 360 * np.arange(turns)
    # Each runs a pitch into the next, so that no tooth is cut in two.
    edges = np.searchsorted(angles, np.column_stack((starts, starts + 360 + gear.pitch_angle))).tolist()
    each = tuple(_errors(gear, angles[start:stop], values[start:stop]) for start, stop in edges)
    table = np.array([(turn.total_composite, turn.tooth_to_tooth) for turn in each])
    mean, spread = (
        Errors(total_composite=total, tooth_to_tooth=tooth)
        for total, tooth in (table.mean(axis=0).tolist(), np.ptp(table, axis=0).tolist())
    )
    return OverTurns(each=each, mean=mean, spread=spread)
