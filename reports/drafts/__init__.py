"""The report on the site: its facts, its working copy, who reads a version, and its review."""
