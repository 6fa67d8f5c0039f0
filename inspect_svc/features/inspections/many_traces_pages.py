"""Upload a lot's trace files, many at once."""

from typing import Any

from flask import Blueprint, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.inspections.many_traces import (
    OF_ONE_ROLL,
    TracesForm,
    inspect_many,
    named_traces,
    with_pieces,
)
from inspect_svc.features.inspections.pages import LARGEST_TRACE, ColumnsForm
from inspect_svc.features.inspections.roll_setup import require_meant
from inspect_svc.features.inspections.sheets import counts_text
from inspect_svc.features.lots.choices import open_lot_choices
from inspect_svc.features.lots.queries import lot_numbered
from inspect_svc.features.stations.choices import station_choices
from inspect_svc.ledger.uploads import Upload
from inspect_svc.web.access import OPERATOR, actor, allow, store, view
from inspect_svc.web.forms import form_page, parsed
from instruments.files.traces import Columns
from instruments.protocols import PROTOCOLS
from tolerances.errors import InputError

pages = Blueprint("many_traces", __name__, url_prefix="/inspections/upload/many")


class _Form(ColumnsForm, TracesForm):
    pass


def _uploads() -> list[Upload]:
    files = (*request.files.getlist("file"), *request.files.getlist("folder"))
    return [Upload(each.filename, each.read()) for each in files if each.filename]


@pages.route("", methods=["GET", "POST"])
@allow(OPERATOR, LARGEST_TRACE)
def upload() -> ResponseReturnValue:
    def act(form: _Form) -> str:
        require_meant(form)
        columns = Columns(**{name: getattr(form, name) for name in ColumnsForm.model_fields})
        saved = inspect_many(store(), actor(), form, _uploads(), columns)
        flash(f"From the files: {counts_text(view(), saved)}.", "")
        return url_for("lots.show", lot_id=lot_numbered(view(), form.lot).id)

    offered: dict[str, Any] = {
        "lot": open_lot_choices(),
        "station": station_choices(),
        "protocol": list(PROTOCOLS),
    }
    offered |= {"master": equipment_choices("master"), "gauge": equipment_choices("gauge")}
    return form_page(
        "Upload traces",
        _Form,
        act,
        choices=offered,
        skip=[*OF_ONE_ROLL, "index_pulse", "judge_size"],
        template="many_traces.html",
        first=("lot", "gauge", "zero", "units", "turns", "one_way", "in_order"),
        more="Feature, columns, encoder or motor, conditions and equipment",
        intro="A file for each gear. Its name gives the piece and the cavity: P12_C3.csv or cavity 3/roll 12.csv.",
        button="Judge and save",
    )


@pages.post("/preview")
@allow(OPERATOR, LARGEST_TRACE)
def preview() -> str:
    """Show which piece and cavity each name is taken for."""
    rows, problem = [], ""
    try:
        form = parsed(_Form)
        traces = named_traces(view(), form, _uploads())
        rows = [
            [
                each.file.name[-60:],
                str(piece or "beyond the sample"),
                str(each.gear.cavity or ""),
                "already saved" if view().has(record_id) else "",
            ]
            for each, (record_id, piece) in zip(traces, with_pieces(view(), form, traces), strict=True)
        ]
    except InputError as error:
        problem = str(error)
    return render_template("many_traces_preview.html", rows=rows, problem=problem)
