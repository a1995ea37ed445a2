"""From facts and prose, through sections, to a document. Imports no Django."""
