"""The routes of uploads and imports."""


def plant(world, stage):
    pass


ROUTES = {}
