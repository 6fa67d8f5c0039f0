"""The words that files use, as `plain` writes them: English, German, Spanish, French, Italian, Chinese, Japanese."""

import re
import unicodedata

UNIT = (
    r"mm|[µμu]m|microns?|inch(?:es)?|in|\"|mils?|thou|nm|cm|deg(?:rees?)?|°|grad|rad|[mµμun]s|s|sec(?:onds?)?"
    r"|[mµμu]?v|volts?|ma|counts?"
)
MASS = r"[mk]?g|oz|grams?"
RAW = (
    r"[mu]?v|vdc|(?:milli)?volts?|voltage|spannung|tension|voltaje|电压|ma|amps?|amperes?|current|strom|counts?|cts|adc|raw"
    r"|lsb|bits?|digits?|pulses|ticks|steps|increments|divs?|divisions?|percent|ohms?|newtons?|units?|mv/v"
)
UNIT_HEADING = r"units?(?: of measure(?:ment)?)?|uom|(?:mass)?einheit|unidad(?:es)?|unites?|unita|单位|単位"
UNIT_TITLE = re.compile(
    rf"(?:^|[\s#])(?<!horizontal )(?<!time )(?<!angle )(?<!test )(?<!\bx )"
    rf"(?:{UNIT_HEADING})(?: ?[:=]\s*|\t+)([^\t]{{1,20}})"
    r"|\b(?:readings|values|dimensions|measurements|werte) (?:are )?in (\S{1,20}(?<![\d.])|[\d.,]+ \S+)\s*$"
)

COUNTS = "(?:encoder )?(?:counts?|pulses|ticks|steps|increments)"
ABSOLUTE = "center distance|centre distance|achsabstand|distancia entre centros|entraxe|interasse"
READING = (
    "displacement|readings?|values?|measurements?|measured(?: value)?|messwert|wert|weg|desplazamiento|lectura|valor"
    "|medida|medicion|deplacement|valeur|mesure|spostamento|valore|misura|测量值|读数|測定値"
)
ANGLE = "encoder|angle|winkel|drehwinkel|angulo|angolo|角度"
TIME = "time|timestamp|time stamp|date ?/? ?time|millis|zeit|uhrzeit|tiempo|hora|temps|heure|tempo|时间|時間"

_NUMBERED = r"(?:[ .-]?(?:no|nr|num|number|nummer|id|name|#)\.?)?"
PART = rf"(?:parts?|pieces?|samples?|gears?|teile?|prufling|piezas?|pezz[oi]|零件|部品){_NUMBERED}"
APPRAISER = (
    r"(?:appraisers?|operators?|inspectors?|op|prufer|bediener|operador|operario|evaluador|operateur|operatore"
    rf"|评价人|操作员|測定者){_NUMBERED}"
)
TRIAL = (
    r"(?:trials?|repeats?|repetitions?|replicates?|rep|run|versuch|durchgang|wiederholung|messung|ensayo|repeticion"
    rf"|intento|essai|prova|试验|次数|回){_NUMBERED}"
)

GOOD = r"good|o\.?k\.?|okay|pass(ed)?|accept(ed)?|go|i\.? ?o\.?|bueno|合格|良品?|[✓✔○〇]"
BAD = (
    r"bad|n\.?g\.?|nok|not ok|fail(ed)?|reject(ed)?|no[- ]?go|n\.? ?i\.? ?o\.?|malo|scrap|out( of (tol|spec)\w*\.?)?"
    r"|non-?conforming|不合格|不良品?|[✗✕×]"
)

# What heads a row or a column that is about the pieces, and is not one of them.
_SUMMARY = re.compile(
    r"(?:(?:part|grand|overall|sample) )?(?:averages?|avg|ave|mean|median|x[ -]?bar|x|r[ -]?bar|range|rng|r|s|sd"
    r"|sigma|σ|tir|std|st(?:d|andard)?[ .]*dev(?:iation)?|variance|min(?:imum)?|max(?:imum)?|count|n|sum|total"
    r"|[cp]pk?|cmk?|nominal|nom|target|[ul][scta]l|tol(?:erance)?|spec"
    r"|(?:upper|lower|high|low|min|max)(?: spec| tol| tolerance)?(?: limit)?"
    r"|mittel(?:wert)?|spannweite|standardabweichung|stabw|soll(?:wert)?|nennma(?:ss|ß)|[ou][tsg]g|[ou]gw|toleranz|anzahl"
    r"|promedio|media|rango|desviacion(?: estandar)?|m(?:in|ax|ass)imo|l[si][es]|tolerancia|objetivo"
    r"|moyenne|etendue|ecart[ -]type|cible|deviazione standard|nominale"
    r"|平均值?|平均値|最大[值値]?|最小[值値]?|极差|标准差|標準偏差|上限|下限|公称值?|名义值)"
)


def plain(text: str) -> str:
    """Give the text without accents, in lower case."""
    if text.isascii():
        return text.lower().strip()
    letters = unicodedata.normalize("NFKD", re.sub("[µμ]", "u", text).replace("º", "°").replace("−", "-"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold().strip()


def with_plain_primes(text: str) -> str:
    """
    >>> with_plain_primes('F″i Fi" fi’’')
    "F''i Fi'' fi''"
    """
    return re.sub('["”“]', "''", re.sub("[′’‘´`]", "'", unicodedata.normalize("NFKC", text)))


def is_summary(cell: str) -> bool:
    """
    >>> [is_summary(cell) for cell in ("Std. Dev. (mm):", "USL", "S07", "+Tol", "Mean + 3 SD", "-3s")]
    [True, True, False, True, True, True]
    """
    if not cell or len(cell) > 40 or cell[0].isdigit():
        return False
    words = re.sub(r"\s*[(\[].*", "", plain(cell))
    if re.fullmatch(r"[-+±/ ]+\d ?(?:s|sd|sigma|σ)", words):
        return True
    # "S 1" is a piece and "Max 1" a trial, but "Avg 1" is neither.
    return bool(
        _SUMMARY.fullmatch(re.sub(r"(?<=[a-z]{3})(?<!max|min) [-+± ]*\d.*", "", words).strip(" :=.+-±"))
    )
