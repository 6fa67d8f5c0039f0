"""Temperatures as people type them."""

from typing import Literal

from tolerances.errors import InputError

Scale = Literal["C", "F"]

REFERENCE = 20.0  # °C, at which a drawing's sizes hold
_RANGES = {"part": (-40, 150), "room": (0, 50)}  # °C. Nobody works in a room at 68 °C


def fahrenheit(celsius: float) -> float:
    return celsius * 1.8 + 32


def in_celsius(typed: float | None, scale: Scale, of: Literal["part", "room"]) -> float:
    """20 °C if none was given.

    >>> in_celsius(68, "F", "room")
    20.0
    """
    if typed is None:
        return REFERENCE
    celsius = round((typed - 32) / 1.8, 2) if scale == "F" else typed
    low, high = _RANGES[of]
    if not low <= celsius <= high:
        other = "F" if scale == "C" else "C"
        raise InputError(
            f"A {of} at {typed:g} °{scale} is outside {low} to {high} °C. If that is °{other}, say so; else correct it."
        )
    return celsius
