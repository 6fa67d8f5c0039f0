"""What any template may use of this feature."""

from reports import suppliers

GLOBALS = {"supplier_words": suppliers}
