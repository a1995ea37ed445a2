"""The chemical elements, by symbol and by name."""

import re

_LISTED = """H hydrogen He helium Li lithium Be beryllium B boron C carbon N nitrogen O oxygen
F fluorine Ne neon Na sodium Mg magnesium Al aluminium Si silicon P phosphorus S sulfur Cl chlorine
Ar argon K potassium Ca calcium Sc scandium Ti titanium V vanadium Cr chromium Mn manganese Fe iron
Co cobalt Ni nickel Cu copper Zn zinc Ga gallium Ge germanium As arsenic Se selenium Br bromine
Kr krypton Rb rubidium Sr strontium Y yttrium Zr zirconium Nb niobium Mo molybdenum Tc technetium
Ru ruthenium Rh rhodium Pd palladium Ag silver Cd cadmium In indium Sn tin Sb antimony Te tellurium
I iodine Xe xenon Cs caesium Ba barium La lanthanum Ce cerium Pr praseodymium Nd neodymium
Pm promethium Sm samarium Eu europium Gd gadolinium Tb terbium Dy dysprosium Ho holmium Er erbium
Tm thulium Yb ytterbium Lu lutetium Hf hafnium Ta tantalum W tungsten Re rhenium Os osmium
Ir iridium Pt platinum Au gold Hg mercury Tl thallium Pb lead Bi bismuth Po polonium At astatine
Rn radon Fr francium Ra radium Ac actinium Th thorium Pa protactinium U uranium"""
SYMBOLS = tuple(_LISTED.split()[::2])
_NAMES = dict(zip(_LISTED.split()[1::2], SYMBOLS, strict=True))
_NAMES |= {"aluminum": "Al", "sulphur": "S", "cesium": "Cs"}


def element(word: str) -> str:
    """Its symbol, or nothing if the word names no element."""
    return word if word in SYMBOLS else _NAMES.get(word.lower(), "")


def elements_in(text: str) -> set[str]:
    return {element(word) for word in re.findall(r"[^\W_]+", text)} - {""}
