"""How results leave: plain models in, bytes out."""

from typing import TYPE_CHECKING

from tolerances.exports import on_first_use

__all__ = ["inspection_pdf"]

if TYPE_CHECKING:
    from reports.pdf.inspection import inspection_pdf
else:
    __getattr__ = on_first_use(__name__, {"inspection_pdf": "pdf.inspection"})
