"""The working copy, the versions issued from it, and their review."""

from reports.models.issuing import Issuing
from reports.models.review import Comment, Ruling, Thread, Verdict
from reports.models.version import Rendering, Version
from reports.models.writing import (
    Claim,
    EarlierValue,
    Passage,
    SavedArrangement,
    UploadedPicture,
    WorkingCopy,
)

__all__ = [
    "Claim",
    "Comment",
    "EarlierValue",
    "Issuing",
    "Passage",
    "Rendering",
    "Ruling",
    "SavedArrangement",
    "Thread",
    "UploadedPicture",
    "Verdict",
    "Version",
    "WorkingCopy",
]
