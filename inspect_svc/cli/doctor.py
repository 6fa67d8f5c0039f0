import os
from dataclasses import asdict
from pathlib import Path

import click

from inspect_svc.cli.options import PATH
from inspect_svc.cli.output import DONE, FAIL, json_option, print_json


@click.command("doctor")
@click.option("--data", type=PATH, help="A data folder. [default: this PC's server and station]")
@json_option
def command(data: Path | None, as_json: bool) -> None:
    """Check an installation, and say what to do about each fault. It exits with 1 if there is one."""
    from inspect_svc.doctor.examining import examine
    from inspect_svc.settings import default_folder

    usual = [Path(os.environ.get("GEARQC_DATA") or default_folder("server")), default_folder("station")]
    folders = [data] if data else [each for each in usual if os.path.lexists(each)] or usual[:1]
    findings = []
    for folder in folders:
        if not as_json:
            click.echo(folder)
        for finding in examine(folder):
            findings.append({"data": str(folder)} | asdict(finding))
            if not as_json:
                level = finding.level if finding.level == "ok" else finding.level.upper()
                click.echo(f"  {level:<8} {finding.check:<10} {finding.message}")
    is_sound = all(each["level"] != "fault" for each in findings)
    if as_json:
        print_json({"sound": is_sound, "findings": findings})
    click.get_current_context().exit(DONE if is_sound else FAIL)
