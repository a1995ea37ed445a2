"""The labels of rows that are computed from the other rows."""

import re
from functools import lru_cache

from comparisons.intake.notation.languages import english_words

STATISTICS = (
    r"avg|u?kcrv.*|s?crv|(keycomparison)?referencevalue.*|consensus(value)?|assignedvalue"
    r"|dersimonianlaird|mandelpaule|paulemandel|graybilldeal|mmestimat(e|or)|algorithma|linearpool"
    r"|(grand|sub)?total|sum|count|numberof.+|birgeratio|χ.?|τ|minimum|maximum"
    r"|r?sd|stdev|stddev|(relative)?standard(deviation|error).*|made|.*uncertainty"
    r"|(re|fe|ee|ce)model.*|(random|fixed|common|equal)effects?(model.*)?"
    r"|(x|u)(ref|rv|crv|pt)|all(labs|laboratories|results|participants)"
)
_MEANS = {"mean", "average", "median"}
_ACRONYMS_TOO = {"min", "max", "range", "all", "tau", "μ", "wm"}
_ESTIMATES = {"mean", "average", "median", "consensus", "reference", "ref", "crv", "scrv", "rv"}
_ESTIMATES |= {"assigned", "certified", "target", "nominal", "pooled", "overall", "combined"}
_ESTIMATES |= {"estimate", "estimator", "weighted", "gravimetric", "total", "sd", "recommended"}
_BESIDE = {"arithmetic", "unweighted", "grand", "robust", "gd", "dsl", "dl", "value", "values"}
_BESIDE |= {"key", "comparison", "proposed", "candidate", "final", "provisional", "preliminary"}
_BESIDE |= {"all", "the", "x", "u", "wt", "wtd", "w", "simple", "trimmed", "result", "of", "draft"}
_BESIDE |= {"uncertainty", "random", "fixed", "effects", "effect", "model", "geometric", "group"}
_GOES_ON = {"of", "without", "excl", "excluding", "except", "with", "for", "from", "by", "incl"}
_GOES_ON |= {"all", "w", "after", "sans", "ohne", "sin"}
_INSTITUTION = {
    "lab",
    "laboratory",
    "institute",
    "centre",
    "center",
    "office",
    "national",
    "bureau",
}


def run_together(label: str) -> str:
    """Without what stands in brackets."""
    return "".join(_words(label))


@lru_cache(maxsize=256)
def _words(label: str) -> list[str]:
    label = re.sub(r"<sup>.*|[ ^]*[⁰-⁹¹²³ᵃᵇᶜᵈ]+$|</?[a-z]+>", "", label[:80])
    inside = label.startswith(("u(", "U(", "(", "["))
    return english_words(label if inside else re.sub(r"[(\[].*", "", label))


def names_an_estimate(label: str, *, of_laboratories: bool) -> bool | None:
    """Such as "Proposed KCRV" or "Mean without Lab C". None if it may be a name too.

    Among bottles and measurands, "Reference" and "Total arsenic" are names.
    """
    words, estimates = _words(label), _ESTIMATES if of_laboratories else _MEANS
    if "kcrv" in words:
        return not {"not", "excluded", "from"} & set(words[: words.index("kcrv")])
    if may_be_an_acronym(label):
        return None if label.isupper() else True
    if estimates.isdisjoint(words):
        return False
    other = next((n for n, word in enumerate(words) if word not in _ESTIMATES | _BESIDE), None)
    if other is None:
        return True
    goes_on = words[other].isdigit() or _GOES_ON & set(words[other - 1 : other + 1])
    if goes_on and not _MEANS.isdisjoint(words[:other]):
        return True
    return False if names_an_institution(label) else None


def may_be_an_acronym(label: str) -> bool:
    words = _words(label)
    return len(words) == 1 and words[0] in _ACRONYMS_TOO


def names_an_institution(label: str) -> bool:
    return not _INSTITUTION.isdisjoint(_words(label))
