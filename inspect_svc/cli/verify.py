from pathlib import Path

import click

from inspect_svc.cli.installation import existing_store, report
from inspect_svc.cli.options import PATH, data_option
from inspect_svc.cli.output import json_option, progress_bar
from inspect_svc.errors import Damaged
from inspect_svc.store.signing import Checkpoint, PublicKey
from inspect_svc.workflows.pack_checking import verify_pack
from inspect_svc.workflows.verifying import Verification, verify_ledger
from instruments.files.source import read_named
from tolerances.errors import InputError


@click.command("verify")
@click.argument("pack", required=False, type=PATH)
@click.option(
    "--key",
    "key_file",
    type=PATH,
    help="The plant's public key. A pack needs it, and a folder without its signing key.",
)
@click.option("--checkpoint", multiple=True, help="From the foot of a report: the ledger must still hold it.")
@data_option
@json_option
def command(
    pack: Path | None, key_file: Path | None, checkpoint: tuple[str, ...], data: Path | None, as_json: bool
) -> None:
    """Check an audit pack, or with none, this installation's ledger.

    Exit codes: 0 intact, 1 tampered or damaged, 2 bad input, 3 intact, but a recorded pass or fail no longer stands.
    """
    key = PublicKey(read_named(key_file, 10_000)) if key_file else None
    with progress_bar("Verifying") as advance:
        if pack is None:
            try:
                with existing_store(data, read_only=True) as store:
                    result = verify_ledger(store, key, map(Checkpoint.parse, checkpoint), advance)
            except Damaged as error:
                result = Verification(key.fingerprint if key else "", problem=str(error))
        elif key is None or checkpoint:
            raise InputError("A pack is checked against the plant's public key alone. Give it with --key.")
        else:
            result = verify_pack(pack, key, advance)
    report(result, as_json)
