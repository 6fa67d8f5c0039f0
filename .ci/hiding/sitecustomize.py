"""Each Python that .ci/bare starts imports this. It hides what is found by its folder, not on the PATH."""

import re
import sys

HIDDEN = re.compile(r"/(usr/(local/)?share/fonts|Library/Fonts|\.local/share/fonts|usr/lib/postgresql)(/|$)")


def refuse(event: str, arguments: tuple[object, ...]) -> None:
    if event in {"open", "os.scandir", "os.listdir", "subprocess.Popen"} and HIDDEN.search(str(arguments[0])):
        raise PermissionError(f"{arguments[0]} is hidden by .ci/bare")


sys.addaudithook(refuse)
