"""Each change of state is a plain function: check, change, record, notify.

An action takes its subject first and the acting user as `by`. It raises `PermissionDenied` if that
person may not, and `Refused` if the step is out of order or its input is wrong. Nothing then
changes.
"""

from comparisons.actions.base import Refused

__all__ = ["Refused"]
