"""The routes of results and evaluations."""


def plant(world, stage):
    pass


ROUTES = {}
