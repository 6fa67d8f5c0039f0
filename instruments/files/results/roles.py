"""What a column or a row of a sheet of results is for, by its heading."""

import re
from functools import lru_cache

from instruments.files.units import name_and_unit
from instruments.files.words import APPRAISER, READING, TIME, TRIAL, UNIT_HEADING, plain

_NUMBER = r"( ?(no\.?|nr\.?|number|#|id))?"
_OF_MEASURING = r"((measurement|measuring|measured|inspection|test) )?"
FORM_NUMBER = re.compile(r"^\d{1,2}[a-z]?\. +(?=\D)")  # of a box, as in `5. Char No.`
# The first that fits counts.
_HEADINGS = {
    "piece": rf"(piece|sample|pieza|muestra){_NUMBER}",
    # What tells gears apart, in any writing.
    "serial": rf"(\w+ )?(ser(ial|ien?)?\.?|s/?n)({_NUMBER}| counter)|serien\w+|(gear|specimen){_NUMBER}|part id|partnb",
    "counter": r"no\.?|nr\.?|#|n|line|row",
    "cavity": rf"(cav(ity|\.|idad)?|nest|kavitat){_NUMBER}",
    "lot": rf"(lot|lote|batch|charge){_NUMBER}",
    "part": rf"(part|drawing|teil){_NUMBER}|p/n",
    "date": _OF_MEASURING + r"(date|datum|fecha|date ?(/|and|&)? ?time|time ?stamp|at|on|日付|日期)",
    "time": rf"{_OF_MEASURING}({TIME})",
    "mold": rf"(mou?ld|tool){_NUMBER}",
    "press": rf"(press|machine){_NUMBER}",
    "supplier": "supplier|vendor",
    "operator": APPRAISER,
    "trial": TRIAL,
    "simulated": "simulated",
    "unit": UNIT_HEADING,
    # The rest are those of a table with a characteristic a row.
    "characteristic": r"(characteristics?|feature|dim(ension)?|merkmal|parameter|caracteristica)( name| id)?"
    r"|(test|check|measurement) name",
    "name": r"name|description|id|item name|measurement item",
    "balloon": rf"(balloon|bubble|item|char\.?|characteristic|dim(ension)?){_NUMBER}",
    "axis": "ax|axis",
    "value": rf"(?:{READING}|actual( value)?|act|meas|results?|ist(wert)?|measurement results?)( ?#?\d{{1,2}})?"
    r"|(trial|repeat) ?#?\d{1,2}",
    "nominal": r"nom(inal)?\.?( value| size)?|target( value)?|design value|soll(wert)?|nennmass",
    "plus": r"\+ ?tol\.?(erance)?|tol\.?(erance)? ?\+|(upper|plus) ?tol\.?(erance)?|\+|o ?tol",
    "minus": r"- ?tol\.?(erance)?|tol\.?(erance)? ?-|minus ?tol\.?(erance)?|-",
    "lower": r"lower ?tol\.?(erance)?|u ?tol",
    "tolerance": r"(±|\+/?-)? ?tol\.?(erance|eranz)?( ?(±|\+/?-))?|±|\+/?-",
    "high": r"u[st]l|o[stg]g|(upper|high|max\.?)( spec\.?(ification)?)? limit|upper( spec)?",
    "low": r"l[st]l|u[stg]g|(lower|low|min\.?)( spec\.?(ification)?)? limit|lower( spec)?",
    "max": r"max\.?(imum)?",
    "min": r"min\.?(imum)?",
    "spec": r"(dimension ?/ ?)?spec\.?(ifications?)?( ?/ ?limits)?|requirements?|limits",
    "deviation": r"dev\.?(iation)?|abw\.?(eichung)?",
    "exceed": r"exceed|out ?(of )?tol\.?(erance)?",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _HEADINGS.items()}

LIMIT_ROLES = ("nominal", "plus", "minus", "lower", "tolerance", "high", "low", "spec")
# Those that say something of the whole row, in any layout.
ROW_ROLES = (*tuple(_HEADINGS)[: tuple(_HEADINGS).index("characteristic")], "verdict", "nothing")
# What a person can say that a column is, besides a characteristic.
CHOICES = {
    "piece": "the piece's number",
    "serial": "the gear's serial",
    "cavity": "the cavity",
    "lot": "the lot",
    "date": "the date",
    "mold": "the mold",
    "press": "the press",
    "supplier": "the supplier",
    "characteristic": "the characteristic's name",
    "value": "a value of the row's characteristic",
    "nominal": "the file's nominal",
    "low": "the file's lower limit",
    "high": "the file's upper limit",
    "nothing": "nothing: leave it out",
}
WORDS = CHOICES | {
    "counter": "a count of lines",
    "part": "the part's number",
    "time": "the time",
    "operator": "who measured",
    "trial": "the trial",
    "simulated": "a mark of simulated values",
    "unit": "the unit",
    "name": "a description",
    "balloon": "the balloon",
    "axis": "the axis",
    "verdict": "the file's own verdict",
    "exceed": "the file's own verdict",
    "deviation": "the deviation",
    "summary": "the least or the greatest of the row",
    **dict.fromkeys(("plus", "minus", "lower", "tolerance", "spec"), "the file's tolerance"),
}


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str:
    """
    >>> [role_of(each) for each in ("Sample No.", "-TOL", "Actual 2 (mm)", "Bore")]
    ['piece', 'minus', 'value', '']
    """
    heading = FORM_NUMBER.sub("", heading)
    # A name's hyphens become spaces, but that of `-TOL` is a sign.
    for text in (re.sub(r"\s*[(\[].*|:$", "", plain(heading[:60])), name_and_unit(heading[:60])[0]):
        if role := next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(text)), None):
            return role
    return ""
