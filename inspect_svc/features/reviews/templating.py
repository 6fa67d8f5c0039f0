"""What any template may use of this feature."""

from reports import fitness

GLOBALS = {"fitness_words": fitness}
