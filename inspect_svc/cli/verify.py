from dataclasses import asdict
from pathlib import Path
from typing import NoReturn

import click

from inspect_svc.cli.installation import existing_store, report
from inspect_svc.cli.options import PATH, data_option
from inspect_svc.cli.output import DONE, FAIL, json_option, progress_bar, say
from inspect_svc.errors import Damaged
from inspect_svc.features.auditing.old_releases import Doubt, doubts_of_old_releases
from inspect_svc.features.auditing.pack_checking import verify_pack
from inspect_svc.ledger.signing import Checkpoint, PublicKey
from inspect_svc.ledger.verifying import Verification, verify_ledger
from instruments.files.source import read_named
from tolerances.errors import InputError


def _verify_pdf(path: Path, key: PublicKey | None, as_json: bool) -> NoReturn:
    from inspect_svc.features.documents.keys import is_endorsed
    from reports.pdf.signatures import check_pdf

    found = check_pdf(read_named(path))
    problem = found.problem
    if key and not problem and not is_endorsed(key, found.certificate_sha256, found.endorsement):
        problem = "It was not signed by the plant that has this key."
    whose = (
        "That is this plant's."
        if key
        else "Anyone can make such a certificate: give --key to check whose it is."
    )
    intact = (
        f"INTACT. It is as it was signed by {found.signer}, certificate {found.certificate_sha256}. {whose}"
    )
    about = {
        "signer": found.signer,
        "certificate_sha256": found.certificate_sha256,
        "key": key and key.fingerprint,
    }
    say(
        f"TAMPERED OR DAMAGED. {problem}" if problem else intact,
        as_json,
        intact=not problem,
        problem=problem,
        **about,
    )
    click.get_current_context().exit(FAIL if problem else DONE)


def _doubts_text(doubts: list[Doubt]) -> str:
    if not doubts:
        return ""
    heading = (
        f"Released lots to look at: {len({each.lot_id for each in doubts}):,}. They rest on something that an "
        "earlier gearqc allowed, and this one would not. Reopen each, and decide it again."
    )
    return "\n".join([heading, *(f"  Lot {each.lot}: {each.text}" for each in doubts)])


@click.command("verify")
@click.argument("pack", required=False, type=PATH)
@click.option(
    "--key",
    "key_file",
    type=PATH,
    help="The plant's public key. A pack needs it, and a folder without its signing key.",
)
@click.option("--checkpoint", multiple=True, help="From the foot of a report: the ledger must still hold it.")
@click.option(
    "--no-lots", is_flag=True, help="Do not look for lots that an earlier version released wrongly."
)
@data_option
@json_option
def command(
    pack: Path | None,
    key_file: Path | None,
    checkpoint: tuple[str, ...],
    no_lots: bool,
    data: Path | None,
    as_json: bool,
) -> None:
    """Check an audit pack or an issued PDF; or with neither, this installation's ledger.

    For an installation, it also names the released lots that wrong results of an earlier version touch.

    Exit codes: 0 intact, 1 tampered or damaged, 2 bad input, 3 intact, but a recorded pass or fail no longer stands.
    """
    key = PublicKey(read_named(key_file, 10_000)) if key_file else None
    if pack and pack.suffix.lower() == ".pdf":
        _verify_pdf(pack, key, as_json)
    doubts: list[Doubt] = []
    with progress_bar("Verifying") as advance:
        if pack is None:
            try:
                with existing_store(data, read_only=True) as store:
                    result = verify_ledger(store, key, map(Checkpoint.parse, checkpoint), advance)
                    if not (result.problem or no_lots):
                        with store.read() as view:
                            doubts = doubts_of_old_releases(view, advance)
            except Damaged as error:
                result = Verification(key.fingerprint if key else "", problem=str(error))
        elif key is None or checkpoint:
            raise InputError("A pack is checked against the plant's public key alone. Give it with --key.")
        else:
            result = verify_pack(pack, key, advance)
    listed = [asdict(each) | {"lot_id": str(each.lot_id)} for each in doubts]
    report(result, as_json, _doubts_text(doubts), lots_in_doubt=listed)
