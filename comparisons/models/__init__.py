"""Data and constraints, one subject a file."""

from comparisons.models.assigned import ASSIGNED, AssignedValue, NamedSample
from comparisons.models.bottle import Bottle, MassChange, MaterialStudy, Occasion, Weighing
from comparisons.models.circulation import Artefact, Loop, Slot
from comparisons.models.comparison import (
    AFTER_DISCLOSURE,
    BEFORE_CLOSING,
    RUNNING,
    Comparison,
    Measurand,
    Stage,
)
from comparisons.models.evaluation import (
    Adoption,
    Calculation,
    CmcLimit,
    Evaluation,
    Exclusion,
    ImpurityEvaluation,
)
from comparisons.models.files import HeldFile, StoredFile
from comparisons.models.history import FormerPost, Insight, WaitingView
from comparisons.models.job import Job
from comparisons.models.linking import Link, Publication
from comparisons.models.mail import Mail
from comparisons.models.participant import (
    Deviation,
    Extension,
    Message,
    Participant,
    Registration,
    Study,
)
from comparisons.models.people import Institute, Invitation, Membership, Role, User, WorkingGroup
from comparisons.models.protocol import Protocol
from comparisons.models.record import Chain, Entry
from comparisons.models.submission import (
    AnomalyCheck,
    Approval,
    Attachment,
    Decision,
    Submission,
    SubmissionDraft,
)
from comparisons.models.takeover import Takeover

__all__ = [
    "AFTER_DISCLOSURE",
    "ASSIGNED",
    "BEFORE_CLOSING",
    "RUNNING",
    "Adoption",
    "AnomalyCheck",
    "Approval",
    "Artefact",
    "AssignedValue",
    "Attachment",
    "Bottle",
    "Calculation",
    "Chain",
    "CmcLimit",
    "Comparison",
    "Decision",
    "Deviation",
    "Entry",
    "Evaluation",
    "Exclusion",
    "Extension",
    "FormerPost",
    "HeldFile",
    "ImpurityEvaluation",
    "Insight",
    "Institute",
    "Invitation",
    "Job",
    "Link",
    "Loop",
    "Mail",
    "MassChange",
    "MaterialStudy",
    "Measurand",
    "Membership",
    "Message",
    "NamedSample",
    "Occasion",
    "Participant",
    "Protocol",
    "Publication",
    "Registration",
    "Role",
    "Slot",
    "Stage",
    "StoredFile",
    "Study",
    "Submission",
    "SubmissionDraft",
    "Takeover",
    "User",
    "WaitingView",
    "Weighing",
    "WorkingGroup",
]
