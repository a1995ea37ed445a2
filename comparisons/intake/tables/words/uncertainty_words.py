"""Which kind of uncertainty the words of a heading name."""

import re

_SYMBOL = re.compile(r"(u|U)(c|C|i|x|exp|std|95|A|B)?(r|rel)?")
_UNCERTAINTY = {"uncertainty", "uncertainties", "unc", "uncert"}
_STANDARD = {"standard", "std", "stand", "st", "combined", "comb", "type"}
_EXPANDED = {"expanded", "exp", "extended", "95"}
RELATIVE = {"relative", "rel", "r"}
ABSOLUTE = {"absolute", "abs"}
_COMPONENT = {"a", "b", "а", "stat", "statistical", "random", "sys", "syst", "systematic", "rep"}
_COMPONENT |= {"repeatability", "reproducibility", "precision", "bias", "cal", "calibration", "bb"}
_COMPONENT |= {"hom", "homogeneity", "stab", "stability", "char", "internal"}
_FILLING = {
    "measurement",
    "reported",
    "stated",
    "total",
    "tot",
    "overall",
    "of",
    "the",
    "at",
    "with",
}
_FILLING |= {"x", "c", "i", "typ", "tipo", "тип", "типу", "по"}
_KNOWN = _UNCERTAINTY | _STANDARD | _EXPANDED | RELATIVE | ABSOLUTE | _COMPONENT | _FILLING
_STANDARD_ERROR = re.compile("se[im]?|(standard|std)err(or)?(ofthemean)?")


def qualifies(token: str) -> bool:
    """Whether a word can be part of the name of an uncertainty."""
    return token.casefold() in _KNOWN or bool(_SYMBOL.fullmatch(token))


def is_symbol(token: str) -> bool:
    return bool(_SYMBOL.fullmatch(token))


def kind_of_uncertainty(tokens: list[str], k: str) -> str:
    """Such as "relativestandarduncertainty", or nothing. Case matters only here: a bare u is
    standard and a bare U expanded."""
    symbols = [found for token in tokens if (found := _SYMBOL.fullmatch(token))]
    words = {token.casefold() for token in tokens if not is_symbol(token)}
    relative = "relative" if words & RELATIVE or any(symbol[3] for symbol in symbols) else ""
    subscripts = {symbol[2] for symbol in symbols} | set(tokens)
    widened = bool(words & _EXPANDED or subscripts & {"95", "exp"} or (k and float(k) != 1))
    plain = (
        token.lower() for token in tokens if token.lower() not in RELATIVE | ABSOLUTE | _EXPANDED
    )
    if _STANDARD_ERROR.fullmatch("".join(plain)):
        return f"{relative}expandeduncertainty" if widened else f"{relative}standarderror"
    if not (symbols or words & _UNCERTAINTY) or words - _KNOWN:
        return ""
    if (words & _COMPONENT or subscripts & {"A", "B"}) and not words >= {"a", "b"}:
        capital = any(symbol[1] == "U" for symbol in symbols)
        unknown_k = not k and (widened or capital)
        return f"{relative}{'expanded' * unknown_k}componentuncertainty"
    if widened:
        kind = "expanded"
    elif words & _STANDARD or subscripts & {"std", "C"} or k:
        kind = "standard"
    elif symbols:
        kind = "standard" if symbols[0][1] == "u" else "expanded"
    else:
        kind = ""
    return f"{relative}{kind}uncertainty"
