"""Reports: one description of a document, rendered as a page and as a workbook."""
