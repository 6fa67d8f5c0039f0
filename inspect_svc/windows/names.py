"""What Windows knows each role by."""

import hashlib
import struct

from inspect_svc.settings import Role

COMMANDS: dict[Role, str] = {"server": "serve", "station": "station"}
REGISTRY_KEY = r"Software\gearqc"


def service_name(role: Role) -> str:
    return f"gearqc-{role}"


def service_id(name: str) -> str:
    """Give the security id of a service's own account, which Windows derives from its name."""
    digest = hashlib.sha1(name.upper().encode("utf-16-le"), usedforsecurity=False).digest()
    return "-".join(["S-1-5-80", *map(str, struct.unpack("<5I", digest))])
