"""From the database to the facts of a report."""

from reports.drafts.gathering.comparison import gather

__all__ = ["gather"]
