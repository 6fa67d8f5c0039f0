"""Print each lower bound of pyproject.toml as a pin, for `make test-lowest`."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    for wanted in (*project["dependencies"], *project["optional-dependencies"]["postgres"]):
        if ">=" in wanted:
            print(wanted.replace(">=", "==").replace("[binary]", ""))
