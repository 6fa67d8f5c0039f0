"""The one selection of pieces that every chart, index, advice and export is made from."""
