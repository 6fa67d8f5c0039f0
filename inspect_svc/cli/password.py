from pathlib import Path

import click

from inspect_svc.cli.installation import existing_store
from inspect_svc.cli.options import data_option
from inspect_svc.cli.output import json_option, say
from inspect_svc.features.accounts.actions import set_password


@click.command("password")
@click.argument("login")
@data_option
@json_option
def command(login: str, data: Path | None, as_json: bool) -> None:
    """Set an account's password, when no admin can sign in."""
    with existing_store(data) as store:
        password = click.prompt("New password", hide_input=True, confirmation_prompt=True, err=True)
        with store.write() as tx:
            set_password(tx, login, password)
    say(f"The password of {login} is set.", as_json, login=login)
