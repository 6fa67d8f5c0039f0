"""What the data folder needs of its disk."""

import re
import shutil
import sys
from pathlib import Path

from inspect_svc.errors import StoreError
from inspect_svc.ledger.database import DATABASE_FILE

_MOUNTS = Path("/proc/mounts")
_SHARED = re.compile(
    r"nfs\d?|cifs|smb\w*|afs|ncpfs|davfs|ceph|(fuse\.)?glusterfs|fuse\.(sshfs|rclone|s3fs|gvfsd-fuse)"
)
_REMOTE_DRIVE = 4  # as Windows numbers the kinds of drive
_AMPLE = 1_000_000_000  # bytes
LEAST_FREE = 16_000_000  # bytes: less than a large upload needs


def is_on_a_share(folder: Path) -> bool:
    """Only Linux and Windows are asked."""
    folder = folder.resolve()
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _REMOTE_DRIVE)
    lines = _MOUNTS.read_text("utf-8", "replace").splitlines() if _MOUNTS.exists() else []
    kinds = {Path(point.replace("\\040", " ")): kind for _, point, kind, *_ in map(str.split, lines)}
    kind = next((kinds[each] for each in (folder, *folder.parents) if each in kinds), "")
    return bool(_SHARED.fullmatch(kind))


def require_local(folder: Path) -> None:
    if is_on_a_share(folder):
        raise StoreError(
            f"{folder} is on a network share, where SQLite can lose records. Move the data folder to a local disk, "
            "and keep only backups on the share."
        )


def require_room(folder: Path) -> None:
    if shutil.disk_usage(folder).free < LEAST_FREE:
        raise StoreError("The disk of the data folder is full. Free some space.")


def why_nearly_full(folder: Path) -> str:
    """Warn in good time: a backup's check needs as much room as the database has."""
    free, database = shutil.disk_usage(folder).free, folder / DATABASE_FILE
    wanted = _AMPLE + (database.stat().st_size if database.exists() else 0)
    return (
        f"The disk of the data folder has only {free / 1e6:,.0f} MB free. Free some space."
        if free < wanted
        else ""
    )
