"""A report with all that is needed to check it, as one JSON file. Only `packing` needs a site."""

FORMAT = "keycomp-archive"
FORMAT_VERSION = 1
