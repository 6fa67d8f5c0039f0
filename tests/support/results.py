"""Files of results, read against one drawing."""

from instruments.files.results.pieces import whole
from instruments.files.results.values import Wanted, open_results
from tests.support.rolls import part_data
from tolerances import parse_part

FURTHER = [
    {"name": "Bore", "min": 5.98, "max": 6.02, "balloon": 3},
    {"name": "No flash", "kind": "attribute", "defects": ["short shot"]},
    {"name": "Flatness", "max": 0.05},
]
_PART = parse_part(part_data(total_composite=0.08) | {"characteristic": FURTHER})
DRAWN = (*_PART.further, *_PART.select().characteristics)


def opened(content, **keys):
    data = content.encode() if isinstance(content, str) else content
    return open_results(data, "cmm.csv", Wanted(DRAWN, {"part": "T-1", "lot": "A"}, **keys))


def read(content, **keys):
    """Each measured value, with its piece's number or its serial."""
    values = sorted(opened(content, **keys).values()[0], key=lambda each: each.row)
    return [
        (each.origin.piece or whole(each.origin.serial) or each.origin.serial, each.value)
        for each in values
        if each.value
    ]


def warnings_of(content, **keys):
    return opened(content, **keys).values()[1]


def qif(
    results,
    units="<UnitName>mm</UnitName><UnitConversion><Factor>0.001</Factor></UnitConversion>",
    tolerance=None,
):
    """A document with a bore. `results` has each piece's serial and its values."""
    tolerance = (
        tolerance
        or "<MaxValue>0.02</MaxValue><MinValue>-0.02</MinValue><DefinedAsLimit>false</DefinedAsLimit>"
    )
    pieces = "".join(
        f'<MeasurementResults id="1{n}"><MeasuredCharacteristics><CharacteristicMeasurements>'
        + "".join(
            f'<DiameterCharacteristicMeasurement id="2{n}{k}"><CharacteristicItemId>3</CharacteristicItemId>'
            f"<Value>{value}</Value></DiameterCharacteristicMeasurement>"
            for k, value in enumerate(values)
        )
        + "</CharacteristicMeasurements></MeasuredCharacteristics>"
        f"<ActualComponentIds><Id>9{n}</Id></ActualComponentIds></MeasurementResults>"
        for n, (_, *values) in enumerate(results)
    )
    gears = "".join(
        f'<ActualComponent id="9{n}"><SerialNumber>{each[0]}</SerialNumber></ActualComponent>'
        for n, each in enumerate(results)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<QIFDocument xmlns="http://qifstandards.org/xsd/qif3">'
        f"<FileUnits><PrimaryUnits><LinearUnit>{units}</LinearUnit></PrimaryUnits></FileUnits><Characteristics>"
        f'<DiameterCharacteristicDefinition id="1"><Tolerance>{tolerance}</Tolerance>'
        "</DiameterCharacteristicDefinition>"
        '<DiameterCharacteristicNominal id="2"><CharacteristicDefinitionId>1</CharacteristicDefinitionId>'
        "<TargetValue>6</TargetValue></DiameterCharacteristicNominal>"
        '<DiameterCharacteristicItem id="3"><Name>Bore</Name>'
        "<CharacteristicNominalId>2</CharacteristicNominalId></DiameterCharacteristicItem></Characteristics><Results>"
        f"<MeasurementResultsSet>{pieces}</MeasurementResultsSet><ActualComponentSets>{gears}</ActualComponentSets>"
        "</Results></QIFDocument>"
    )


QDAS_HEAD = (
    "K0100 2\r\nK1001 T-1\r\nK2142/0 mm\r\nK2002/1 Hub\r\nK2101/1 6.03\r\nK2112/1 -0.05\r\nK2113/1 0.05\r\n"
    "K2002/2 Bore\r\nK2110/2 5.98\r\nK2111/2 6.02\r\n"
)
