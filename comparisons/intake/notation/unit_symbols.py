"""The symbols of units that mean one thing, and the other ways in which people spell them."""

import re

from comparisons.intake.notation.numbers import plain_signs

_NAMES = (
    "(pico|nano|micro|milli|centi|deci|hecto|kilo|mega)?"
    "(gram|met(re|er)|lit(re|er)|mole|second|volt|ohm|ampere|watt|joule|kelvin|pascal|newton|hertz"
    "|henry|farad|siemens|tesla|coulomb|gray|sievert|becquerel|bar)s?"
    "|(minute|hour|day|week|month|year|tonne)s?"
)
# A prefix is listed only where it is in use: GC is a technique, pH a measurand and Mg an element.
FAMILIAR = re.compile(
    "(?!pH$)[fpnμmk]?(g|mol|L|m|s|S|Pa|bar|K|V|A|Ω|W|J|Hz|Bq|Gy|Sv|N|F|H|T|Wb|C|eV|lm|lx|kat|Ci)"
    "|[MGT](Ω|Hz|Pa|Bq|eV|W|J)|M[VN]|[cd](m|g|L|mol|S|Gy)|hPa|aF|[pnμm]M|[nμm]?rad|arcsec|arcmin|cd|k?Da"
    f"|%|‰|pp[mbt]|10|m?°C|°F|dB|min|h|d|mmHg|[Tt]orr|atm|psi|Å|[kM]?Wh|{_NAMES}"
)
UNMISTAKABLE = re.compile(
    f"(?!(ppt|°F|dB)$)({FAMILIAR.pattern})|1|t|M|Mg|MS|hg|hL|daN|lb|inch(es)?|ft|sec|hr|yr|[mc]Pa"
    "|[mμ]molar|molar|[cm]P|cSt|angstrom"
)

_PER_CENT = r"(?:%|per ?cent|pct|prozent|pour ?cent|por ?ciento|por ?cento)"
_OF_WHAT = {
    "cg/g": r"wt|weight|mass|masse|massique|gew|ma|мас|масс|w/w|m/m|g/g",
    "cmol/mol": r"mol|mole|at|atom|mol/mol",
    "cL/L": r"vol|volume|об|v/v",
}
_PHRASES = [
    *(
        (rf"(?:{words})\.?[- ]?{_PER_CENT}|{_PER_CENT} ?(?:by )?\(?(?:{words})\.?\)?", unit)
        for unit, words in _OF_WHAT.items()
    ),
    (_PER_CENT, "%"),
    (r"per ?mill?e?|promille", "‰"),
    (r"g ?/ ?\(?100 ?g\)?", "cg/g"),
    (r"parts per million", "ppm"),
    (r"parts per billion", "ppb"),
    (r"parts? (?:in|per) 10\^(\d+)", r"10^-\1"),
    (r"ppm ?\(?(?:w|wt|w/w|m/m)\)?", "mg/kg"),
    (r"ppm ?\(?(?:v|v/v)\)?", "μL/L"),
    (r"deg(?:rees?)?\.? ?c(?:elsius)?|celsius|oc", "°C"),
]
_SPELLINGS = {f"K{unit}": f"k{unit}" for unit in ("Hz", "Pa", "Ω", "Bq", "eV", "Wh")}
_SPELLINGS |= {"Kg": "kg", "KG": "kg", "mcg": "μg", "mmHG": "mmHg", "degC": "°C", "oC": "°C"}
_CYRILLIC = {"г": "g", "моль": "mol", "л": "L", "м": "m", "с": "s", "См": "S", "Па": "Pa", "К": "K"}
_CYRILLIC |= {"В": "V", "А": "A", "Ом": "Ω", "Вт": "W", "Гц": "Hz", "Бк": "Bq", "Гр": "Gy"}
_CYRILLIC |= {"Зв": "Sv", "Гн": "H", "Ф": "F"}
_CYRILLIC_PREFIXES = {"": "", "п": "p", "н": "n", "мк": "μ", "м": "m", "с": "c", "д": "d", "к": "k"}
_SPELLINGS |= {
    prefix + symbol: latin_prefix + latin
    for prefix, latin_prefix in _CYRILLIC_PREFIXES.items()
    for symbol, latin in _CYRILLIC.items()
}
_SPELLINGS |= {"克": "g", "毫克": "mg", "微克": "μg", "千克": "kg", "升": "L", "毫升": "mL"}
_HOMONYMS = {"gr": ["g"], "grs": ["g"], "gm": ["g"], "ton": ["t"], "tons": ["t"], "C": ["°C"]}
_HOMONYMS |= {"ppt": ["10^-12", "‰"], "mgr": ["mg"], "kgr": ["kg"], "ugr": ["μg"], "μgr": ["μg"]}


def usual_spelling(unit: str) -> str:
    """Of a whole unit: "wt%" is cg/g."""
    text = plain_signs(unit).replace("˚", "°").replace("°С", "°C")
    for pattern, usual in _PHRASES:
        if found := re.fullmatch(pattern, text, re.IGNORECASE):
            return found.expand(usual)
    return text.replace(" per ", "/")


def usual_symbol(symbol: str) -> str:
    symbol = symbol.replace(" ", "")
    if re.fullmatch(_NAMES, symbol.lower()) and len(symbol) > 4 and symbol[1:].islower():
        return symbol.lower()
    symbol = re.sub("(?<=^[nμumkMG])[oO]hms?$|^[oO]hms?$", "Ω", symbol)
    symbol = re.sub("(?<=^[nμumcd])l$|^l$", "L", symbol)
    if symbol[0] == "u" and FAMILIAR.fullmatch(f"μ{symbol[1:]}"):
        return f"μ{symbol[1:]}"
    return _SPELLINGS.get(symbol, symbol)


def other_readings(unit: str) -> list[str]:
    """What a unit with a symbol of several meanings, or in the wrong case, may stand for."""
    readings = [unit.lower()]
    for symbol, meanings in _HOMONYMS.items():
        readings += [re.sub(rf"(?<![\w°]){symbol}\b", meaning, unit) for meaning in meanings]
    return [reading for reading in dict.fromkeys(readings) if reading != unit]
