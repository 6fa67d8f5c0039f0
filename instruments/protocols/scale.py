"""Is the gauge in the unit that the settings say? Most frames do not tell, but their last digit does."""

from instruments.protocols.protocol import Frame
from instruments.settings import GaugeSettings

_INCH_DECIMALS = 5  # 0.00005 in is a usual step, and 0.00001 mm is not


def wrong_unit(frame: Frame, settings: GaugeSettings) -> str | None:
    """Why a frame that is taken for millimeters looks like inches, which would make every error 25 times smaller."""
    if frame.unit or settings.units != "mm" or settings.scale:
        return None
    step = settings.step
    if step is None and frame.decimals == _INCH_DECIMALS:
        return (
            "the gauge reads to 0.00001, as one that is set to inches does. Set it to mm, or give the units as in. "
            "If it really reads that finely in mm, give that step."
        )
    if step and abs(frame.value / step - round(frame.value / step)) > 0.01:
        return (
            f"the gauge sent {frame.value:.{frame.decimals}f}, which is finer than its step of {step:g} mm. "
            "It may be set to inches. Check its display, and its step."
        )
    return None


def unit_conflict(frame: Frame, settings: GaugeSettings) -> list[str]:
    """A warning, if the frame states another unit than the settings do. The frame's holds."""
    if frame.unit and settings.units and frame.unit != settings.units:
        return [f"The gauge sends its readings in {frame.unit}, not {settings.units}. They were converted."]
    return []
