"""One file a gauge protocol. docs/protocols.md says how to add one."""

from instruments.protocols.angle_line import AngleLine
from instruments.protocols.balances import AAndD, MtSics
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
BALANCES: dict[str, type[GaugeProtocol]] = {protocol.name: protocol for protocol in (MtSics, AAndD)}
ALL_PROTOCOLS = PROTOCOLS | BALANCES


def protocol_for(settings: GaugeSettings) -> GaugeProtocol:
    if settings.protocol not in ALL_PROTOCOLS:
        raise InputError(
            f"{settings.protocol!r} is not a known protocol. Use one of {', '.join(ALL_PROTOCOLS)}."
        )
    protocol = ALL_PROTOCOLS[settings.protocol](settings)
    if settings.units is None and not protocol.states_unit:
        raise InputError(
            f"{protocol.name} does not say which unit the gauge is in. Give the units on its display: mm, um or in."
        )
    if protocol.weighs and settings.units not in (None, "g"):
        raise InputError(
            f"{protocol.name} is a balance's protocol, and gives no length. Give the units as g."
        )
    if settings.units == "g" and not (protocol.weighs or isinstance(protocol, Line)):
        raise InputError(f"{protocol.name} gives lengths. For a balance, use {', '.join(BALANCES)} or line.")
    return protocol


def protocol_for_rolls(settings: GaugeSettings) -> GaugeProtocol:
    if settings.protocol in BALANCES or settings.units == "g":
        raise InputError(
            "A balance cannot follow a rolling gear. Choose the protocol and the unit of a length gauge."
        )
    return protocol_for(settings)
