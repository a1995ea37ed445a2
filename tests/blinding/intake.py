"""The routes of uploads and imports."""

from tests.blinding.table import Route, readers, silent, unblinded


def plant(world, stage):
    """An upload that is only looked at is not kept, so there is nothing more to plant."""


def reporters(role, stage):
    """The workbook comes filled in with the last version, for those who may read it."""
    return role in ("rival", "coordinator") and readers(role, stage)


ROUTES = {
    "workbook": Route(reporters),
    "decision_tree_file": Route(unblinded),
    "consensus_builder_file": Route(unblinded),
    "upload_study": Route(arguments={"study": "homogeneity"}),
    **silent("upload_results upload_bottles upload_weighings import_comparison"),
}
