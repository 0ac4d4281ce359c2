"""FRED-MD itself: the site, the file format, and the catalogue of series."""
