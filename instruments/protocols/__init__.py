"""One file a gauge protocol. docs/protocols.md says how to add one."""

from instruments.protocols.angle_line import AngleLine
from instruments.protocols.digimatic import Digimatic
from instruments.protocols.heidenhain_nd import HeidenhainNd
from instruments.protocols.keyence_gt2 import KeyenceGt2
from instruments.protocols.line import Line
from instruments.protocols.mahr_c1202 import MahrC1202
from instruments.protocols.mitutoyo_counter import MitutoyoCounter
from instruments.protocols.mitutoyo_mux import MitutoyoMux
from instruments.protocols.modbus import Modbus
from instruments.protocols.mux_mw import MuxMw
from instruments.protocols.opto_rs232 import OptoRs232
from instruments.protocols.protocol import GaugeProtocol
from instruments.protocols.starrett import Starrett
from instruments.settings import GaugeSettings
from tolerances.errors import InputError

PROTOCOLS: dict[str, type[GaugeProtocol]] = {
    protocol.name: protocol
    for protocol in (
        MitutoyoMux,
        MitutoyoCounter,
        Digimatic,
        MuxMw,
        OptoRs232,
        MahrC1202,
        HeidenhainNd,
        KeyenceGt2,
        Starrett,
        Modbus,
        AngleLine,
        Line,
    )
}


def protocol_for(settings: GaugeSettings) -> GaugeProtocol:
    if settings.protocol not in PROTOCOLS:
        raise InputError(f"{settings.protocol!r} is not a known protocol. Use one of {', '.join(PROTOCOLS)}.")
    protocol = PROTOCOLS[settings.protocol](settings)
    if settings.units is None and not protocol.states_unit:
        raise InputError(
            f"{protocol.name} does not say which unit the gauge is in. Give the units on its display: mm, um or in."
        )
    return protocol
