import click

from inspect_svc.cli.output import json_option, print_json
from tolerances.model import whole_number
from tolerances.quality.sampling import Scheme, Severity, sampling_plan


def _count(written: str) -> int:
    try:
        return int(str(whole_number(written)))
    except ValueError:
        raise click.BadParameter(
            f"{written[:20]!r} is not a count of pieces. Write it as 50000 or 50,000."
        ) from None


@click.command("plan")
@click.option("--scheme", type=click.Choice(["z1.4", "c0"], case_sensitive=False), required=True)
@click.option("--lot-size", type=_count, metavar="N", required=True)
@click.option("--aql", required=True, help="Percent, from 0.010 to 10.")
@click.option("--level", default="II", show_default=True, help="S-1 to S-4, I, II or III.")
@click.option(
    "--severity",
    type=click.Choice(["normal", "tightened", "reduced"], case_sensitive=False),
    default="normal",
)
@json_option
def command(scheme: Scheme, lot_size: int, aql: str, level: str, severity: Severity, as_json: bool) -> None:
    """Look up a sampling plan."""
    plan = sampling_plan(scheme, lot_size, aql, level=level, severity=severity)
    if as_json:
        print_json(plan.model_dump())
    else:
        click.echo(plan.title)
        click.echo(
            f"Inspect {plan.sample_size:,} of {lot_size:,}. Accept on {plan.accept}, reject on {plan.reject}."
        )
