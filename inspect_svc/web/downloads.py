"""Files on their way out. All are downloads, so that none runs as a page of this site."""

import io
import tempfile
from collections.abc import Callable
from typing import IO

from flask import Response, send_file

from inspect_svc.ledger.uploads import file_name

_TYPES = {"pdf": "application/pdf", "zip": "application/zip", "csv": "text/csv"}


def download(name: str, content: bytes | Callable[[IO[bytes]], object], *, ours: bool = True) -> Response:
    """Send a file as a download.

    `content` is the bytes, or what writes them: then they wait on disk, not in memory.
    """
    file: IO[bytes]
    if isinstance(content, bytes):
        file = io.BytesIO(content)
    else:
        file = tempfile.TemporaryFile()  # noqa: SIM115 - closed with the response
        try:
            content(file)
        except BaseException:
            file.close()
            raise
        file.seek(0)
    kind = _TYPES.get(name.rpartition(".")[2]) if ours else None
    return send_file(
        file, kind or "application/octet-stream", as_attachment=True, download_name=file_name(name)
    )
