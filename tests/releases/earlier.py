"""What an earlier release would have stored, for cases that its kept files do not hold."""

from reports.archive.first_engine import as_it_concluded

ADDED_SINCE = ("cmc_basis", "agrees_only_through")


def by_the_first_engine(evaluation):
    rows = [
        {name: part for name, part in row.items() if name not in ADDED_SINCE}
        for row in as_it_concluded(evaluation)["results"]
    ]
    return evaluation | {"engine_version": "1", "results": rows}
