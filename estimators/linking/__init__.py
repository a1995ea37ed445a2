"""Linking a follow-up comparison to the reference value of its parent."""

from estimators.linking.link import LINKS, USUAL_CORRELATION, link
from estimators.linking.parent import Parent

__all__ = ["LINKS", "USUAL_CORRELATION", "Parent", "link"]
