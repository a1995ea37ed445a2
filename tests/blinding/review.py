"""The routes of reports and their review."""

from comparisons.actions import stages


def reach(world, stage):
    stages.advance_review(world.comparison, stage, by=world.cast.coordinator)


def plant(world, stage):
    pass


ROUTES = {}
