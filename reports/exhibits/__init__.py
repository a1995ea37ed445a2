"""An evaluation as figures and tables, for pages, the command and the report. Imports no Django."""
