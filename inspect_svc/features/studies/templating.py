"""What any template may use of this feature."""

from reports import studies

GLOBALS = {"study_words": studies}
