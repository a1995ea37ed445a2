"""A measurand's name inside a sentence and on an axis. One that is not understood stays as is."""

import re

from comparisons.intake.notation.elements import SYMBOLS, element

# First words that make a name the name of a quantity, and that are never proper names.
_QUANTITY = re.compile(
    r"(?:Absorbed|Acidity|Activity|Amount|Assay|Concentration|Conductivity|Content|Density|"
    r"Electrical|Electrolytic|Isotope|Length|Mass|Molality|Molar|Mole|Pressure|Purity|Relative|"
    r"Resistance|Specific|Temperature|Thickness|Total|Viscosity|Voltage|Volume)\b"
)
_GRAM, _MOLE, _LITRE = "[kmµμnp]?g", "[mµμnp]?mol", "[mµμ]?[Ll]"
_BY_UNIT = (
    (_GRAM, _GRAM, "Mass fraction"),
    (_MOLE, _MOLE, "Amount fraction"),
    (_GRAM, _LITRE, "Mass concentration"),
    (_MOLE, _LITRE, "Amount concentration"),
)


def in_a_sentence(name: str) -> str:
    """Such as "the amount content of oxidants", or "Pt"."""
    if _QUANTITY.match(name) or _QUANTITY.match(name.capitalize()):
        return f"the {name[0].lower()}{name[1:]}"
    return name.lower() if element(name) and name not in SYMBOLS else name


def on_an_axis(name: str, unit: str) -> str:
    """The name of an element is no quantity, but its unit tells which one is meant."""
    if element(name):
        for above, below, quantity in _BY_UNIT:
            if re.fullmatch(rf"{above}(?:/{below}|[ ·]{below}⁻¹)", unit):
                return f"{quantity} of {in_a_sentence(name)}"
    return name or "Value"
