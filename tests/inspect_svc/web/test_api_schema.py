"""What openapi.json says, apart from any reply."""

import pytest
from pydantic import create_model

from inspect_svc.web import routing
from inspect_svc.web.access import READER

# A client that was generated from that release has a class for each name, and a module for each tag.
SCHEMAS_OF_1_1_0 = """
AccountForm AlertSettings AmendmentForm Application ApprovalForm ApprovalsForm AttachmentSearch AuditForm Band
BenchSetting Bs6168Factors CharacteristicData Command Conditions ControlPlan DecisionForm Delivery Deviation
DialForm DialReadings Document Email EquipmentForm Evaluation ExportSearch FeatureData FileData Finding Flag
FloorEntry GaugeSettings GearData GoBackForm HandGaugeForm Harmonic Hello Idempotency InspectionSearch Job
Limit Limits Listing LookBackForm LookBacksForm LotForm LotOrder LotSearch MasterData Mate Material
Measurement MeasurementForm Mold MoldEvent MoldEventForm NameForm Named NonconformanceForm Observed PackForm
Paging Part Period PlantForm Posted PostedAttachment PostedCalibration PostedClosure PostedFile PostedFinding
PostedKey PostedLimits PostedNonconformance PostedPaperwork PostedPartSheet PostedReport PostedReview
PostedSheet PostedStudy PostedSupplierValues PostedTrace Problem ProcessQuery QualityData Radius Reason
ReasonForm Record Refusal ReportOf ReportSearch Result Run RunEvent RunEventForm RunForm Setting SettingForm
ShiftBand ShipmentForm ShipmentLine Shot StationForm Stored StudyStep SupplierForm SwitchForm TokenForm
TraceData Turning WearForm WorkbookOf
"""
TAGS_OF_1_1_0 = """
accounts alerts equipment inspections lots measurements overview paperwork parts records runs stations studies
suppliers
"""


@pytest.fixture
def description(new_site):
    return new_site().app.test_client().get("/api/v1/openapi.json").json


def operations_of(description):
    return [operation for methods in description["paths"].values() for operation in methods.values()]


def clashing(names):
    """Pydantic tells two classes of one name apart by their modules, and joins those with underscores."""
    return [name for name in names if not name.isalnum()]


def open_objects(schema):
    """Yield each part of a schema that allows an object with any keys and any values."""
    if isinstance(schema, list):
        for each in schema:
            yield from open_objects(each)
    elif isinstance(schema, dict):
        if schema.get("additionalProperties") is True and not schema.get("properties"):
            yield schema
        yield from open_objects(list(schema.values()))


def test_the_schema_names_and_the_tags_of_1_1_0_are_still_there(description):
    schemas = description["components"]["schemas"]
    assert set(SCHEMAS_OF_1_1_0.split()) <= set(schemas)
    assert set(TAGS_OF_1_1_0.split()) <= {tag["name"] for tag in description["tags"]}
    assert "observed" in schemas["Measurement"]["properties"]
    assert schemas["Stored"]["properties"]["document"]["type"] == "object"


def test_no_two_classes_share_a_schema_name(description):
    assert clashing(description["components"]["schemas"]) == [], "Rename one, or use name_schema."


def test_two_classes_of_one_name_would_be_noticed(description, monkeypatch):
    monkeypatch.setattr(routing, "Document", create_model("Lot", other=int))
    assert len(clashing(routing._schemas())) == 2


def test_every_reply_is_a_file_or_has_a_schema_of_its_own(description):
    schemas, bases = description["components"]["schemas"], {"Stored", "Listing", "Document"}
    for operation in operations_of(description):
        content = operation["responses"]["200"]["content"]
        if "*/*" not in content:
            name = content["application/json"]["schema"]["$ref"].rpartition("/")[2]
            assert name in schemas.keys() - bases, operation["operationId"]
    # A floor PC reads the catalog's entries and rolls loosely, since a later server may add to them.
    assert {name for name, schema in schemas.items() if any(open_objects(schema))} == bases | {"Catalog"}


def test_a_lot_says_its_state_and_whether_its_release_holds(description):
    for name in ("LotReply", "LotRow"):
        lot = description["components"]["schemas"][name]
        assert {"state", "holds"} <= set(lot["required"])
        assert any("released" in each["enum"] for each in lot["properties"]["state"]["anyOf"])
        assert lot["properties"]["document"]["$ref"].endswith("/Lot")


def test_every_route_is_summed_up_in_a_sentence(description):
    summaries = {each["operationId"]: each["summary"] for each in operations_of(description)}
    assert [name for name, summary in summaries.items() if not summary.endswith(".")] == []


def test_a_route_without_a_reply_model_is_refused():
    def loose() -> dict[str, object]:
        return {}

    with pytest.raises(TypeError, match="loose must be annotated"):
        routing.route("GET /loose", READER)(loose)
