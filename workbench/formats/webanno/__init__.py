"""WebAnno TSV 3, which INCEpTION and WebAnno read and write."""
