"""Tables with one token a row: CoNLL columns, TSV, CSV and Excel workbooks."""
