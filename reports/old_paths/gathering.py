"""Now `reports.drafts.gathering`."""

from reports.drafts.gathering import gather

__all__ = ["gather"]
