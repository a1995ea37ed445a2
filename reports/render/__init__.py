"""One document as a web page, a PDF and a Word file."""
