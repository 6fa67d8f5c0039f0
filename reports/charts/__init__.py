"""Each chart, drawn once: SVG for pages, vector in PDFs."""
