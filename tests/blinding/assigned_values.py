"""The routes of reference values and responses. `patterns.py` has comparisons that use them."""

from tests.blinding.table import silent


def plant(world, stage):
    """Bottles of one material have none."""


ROUTES = silent("""
    assigned_values upload_assigned_values withdraw_assigned_values name_sample
    api_assigned_values api_withdraw_assigned_values api_name_sample
""")
