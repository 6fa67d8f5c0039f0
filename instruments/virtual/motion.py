"""How a simulated operator or motor loads, turns and unloads a gear, and what the gauge makes of it."""

from dataclasses import dataclass

import numpy as np

from instruments.virtual.gear import MoldedGear
from instruments.virtual.probe import Probe
from tolerances.rolling.trace import Array, Trace


@dataclass(frozen=True)
class Handling:
    """Times are seconds. The default is a motor, and a gear that is already loaded."""

    turns: float = 1.3  # travel, counting both directions
    tooth_time: float = 0.25
    wander: float = 0.0  # the speed strays by up to this share
    tremor: float = 0.0  # and by up to this share within a tooth or two
    regrips: int = 0
    fall_back: float = 0.0  # pitches that the gear slips back at each re-grip
    rock: float | None = None  # turn back each time that this many turns are done
    backward: bool = False
    start_angle: float = 0.0
    rest: float = 1.0  # before and after
    pull_back: float = 0.0  # mm that the slide swings to load and unload
    encoder_ratio: float = 1.0  # its degrees for one of the gear's
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Motion:
    times: Array
    angles: Array
    lift: Array  # mm that the slide is held out of mesh

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    def at(self, gear: MoldedGear, times: Array, probe: Probe, seed: int) -> tuple[Array, Array]:
        """The gear's angle, and what the gauge senses."""
        # A gauge that averages also senses what lies between its readings.
        fine = np.union1d(times, self.times) if probe.response_time else times
        angles = np.interp(fine, self.times, self.angles)
        positions = gear.displacement(angles) + np.interp(fine, self.times, self.lift)
        sensed = probe.follow(fine, angles * gear.teeth / 360, positions, seed)
        return np.interp(times, fine, angles), np.interp(times, fine, sensed)


def plan_motion(teeth: int, handling: Handling) -> Motion:
    random = np.random.default_rng(handling.seed)
    pitches, tick = handling.turns * teeth, handling.tooth_time / 40
    times = np.arange(0, (pitches * 2 + 10 * handling.regrips + 1) * handling.tooth_time, tick)
    cycles = random.uniform((5, 12), (12, 40)) * handling.tooth_time
    sway = np.sin(2 * np.pi * (times[:, None] / cycles + random.random(2))) @ (0.4, 0.6)
    speed = (1 + handling.wander * sway) / handling.tooth_time
    if handling.tremor:
        knots = np.cumsum(random.uniform(0.3, 1.2, len(times) // 10 + 2)) * handling.tooth_time
        speed *= 1 + handling.tremor * np.interp(times, knots, random.uniform(-1, 1, len(knots)))
    slipped = np.zeros(len(times))
    for moment in np.sort(random.uniform(0.1, 0.9, handling.regrips)) * pitches * handling.tooth_time:
        half, ramp = random.uniform((0.4, 0.02), (3, 0.6)) * handling.tooth_time
        speed *= np.clip((np.abs(times - moment) - half) / ramp, 0, 1)
        slipped += handling.fall_back * np.interp(times, (moment - half, moment), (0, 1))
    travel = np.cumsum(speed) * tick - slipped
    travel = np.append(travel[np.maximum.accumulate(travel) < pitches], pitches) / teeth
    if handling.rock:
        travel = handling.rock - np.abs(travel % (2 * handling.rock) - handling.rock)

    swing = 2.0 if handling.pull_back else 0.0
    pad = round((handling.rest + swing) / tick)
    angles = handling.start_angle + (-360 if handling.backward else 360) * np.pad(travel, pad, mode="edge")
    times = np.arange(len(angles)) * tick
    landed = np.clip(times - 1.2, 0, None)
    bounce = 0.04 * np.exp(-landed / 0.12) * np.abs(np.cos(25 * landed)) + 0.003 * np.exp(-landed / 0.3)
    held = (
        np.interp(times, (0.9, 1.2, times[-1] - 1.3, times[-1] - 1.0), (1, 0, 0, 1)) if swing else 0 * times
    )
    return Motion(times, angles, handling.pull_back * (held + bounce))


def simulate(
    gear: MoldedGear,
    handling: Handling | None = None,
    *,
    per_tooth: float = 32,
    probe: Probe | None = None,
    encoder: bool = False,
) -> Trace:
    """A whole capture at once, without a port: `per_tooth` readings a tooth at the nominal speed."""
    handling = handling or Handling()
    motion = plan_motion(gear.teeth, handling)
    random = np.random.default_rng([handling.seed, gear.seed])
    interval = handling.tooth_time / per_tooth
    times = np.arange(0, motion.duration, interval)
    times = np.round(times + random.uniform(0, 0.3 * interval, len(times)), 4)
    probe = probe or Probe()
    angles, sensed = motion.at(gear, times, probe, handling.seed)
    values = probe.read(sensed, random)
    return Trace(
        values, np.round(angles * handling.encoder_ratio, 3) if encoder else None, times, simulated=True
    )
