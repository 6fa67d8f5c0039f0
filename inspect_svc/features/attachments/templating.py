"""What any template may use of this feature."""

from inspect_svc.features.attachments.queries import attached_to
from inspect_svc.web.templating import with_view

GLOBALS = {"attached_to": with_view(attached_to)}
