"""Who may read or change a file. Windows ignores a file's mode, and has a list of rights instead."""

import logging
import stat
import sys
from pathlib import Path

if sys.platform == "win32":
    import pywintypes
    import win32api
    import win32security

    # By their ids, which no translation changes: a file's owner and creator, the system, the administrators.
    _TRUSTED = ("S-1-3-4", "S-1-3-0", "S-1-5-18", "S-1-5-32-544")
    _A_SERVICE = "S-1-5-80-"
    _READS = 0x8000_0001 | 0x1000_0000
    _CHANGES = 0x4000_0006 | 0x1000_0000 | 0x000D_0040  # writing, appending, deleting, and taking over
    _RIGHTS = win32security.DACL_SECURITY_INFORMATION
    _OWNER = win32security.OWNER_SECURITY_INFORMATION

    def _holders(path: Path, rights: int) -> list[str]:
        found = win32security.GetFileSecurity(str(path), _RIGHTS).GetSecurityDescriptorDacl()
        if found is None:
            return ["S-1-1-0"]  # no list, as on a USB stick: everyone may
        grants = [found.GetAce(index) for index in range(found.GetAceCount())]
        return [
            win32security.ConvertSidToStringSid(each[-1])
            for each in grants
            if each[0][0] == win32security.ACCESS_ALLOWED_ACE_TYPE and each[1] & rights
        ]

    def _is_trusted(holder: str) -> bool:
        token = win32security.OpenProcessToken(win32api.GetCurrentProcess(), win32security.TOKEN_QUERY)
        me = win32security.ConvertSidToStringSid(
            win32security.GetTokenInformation(token, win32security.TokenUser)[0]
        )
        return holder in (*_TRUSTED, me) or holder.startswith(_A_SERVICE)

    def set_rights(path: Path, description: str) -> None:
        """Replace what a file or folder inherits by a security descriptor, written in SDDL."""
        wanted = win32security.ConvertStringSecurityDescriptorToSecurityDescriptor(description, 1)
        parts = _RIGHTS | (_OWNER if wanted.GetSecurityDescriptorOwner() else 0)
        win32security.SetFileSecurity(
            str(path), parts | win32security.PROTECTED_DACL_SECURITY_INFORMATION, wanted
        )

    def _close(path: Path) -> None:
        """What an admin writes into a service's folder stays open to that service."""
        try:
            services = [each for each in _holders(path.parent, _CHANGES) if each.startswith(_A_SERVICE)]
            set_rights(
                path,
                "D:P" + "".join(f"(A;;FA;;;{each})" for each in ("OW", "SY", "BA", *dict.fromkeys(services))),
            )
        except pywintypes.error:
            logging.getLogger("gearqc").warning(
                "%s could not be closed to other users. Set its permissions.", path
            )

    def _is_open(path: Path, changing: bool) -> bool:
        return not all(map(_is_trusted, _holders(path, _CHANGES if changing else _READS)))

    def is_anothers(path: Path) -> bool:
        """Tell whether some other plain user owns this, and so could change its rights."""
        owner = win32security.GetFileSecurity(str(path), _OWNER).GetSecurityDescriptorOwner()
        return not _is_trusted(win32security.ConvertSidToStringSid(owner))

else:

    def _close(path: Path) -> None:
        path.chmod(0o600)

    def _is_open(path: Path, changing: bool) -> bool:
        return bool(path.stat().st_mode & (stat.S_IWOTH if changing else stat.S_IROTH))


def keep_private(path: Path) -> None:
    """Close a file to other users."""
    _close(path)


def others_can_read(path: Path) -> bool:
    return _is_open(path, changing=False)


def others_can_change(path: Path) -> bool:
    return _is_open(path, changing=True)
