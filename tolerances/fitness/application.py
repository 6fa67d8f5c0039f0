"""Where a gear works: the optional `[application]` table of a part file, in the part's unit."""

from tolerances.model import Model


class Application(Model):
    """The mate, the housing and the duty."""
