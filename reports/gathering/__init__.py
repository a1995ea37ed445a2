"""From the database to the facts of a report."""

from reports.gathering.comparison import gather

__all__ = ["gather"]
