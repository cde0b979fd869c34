"""Files: tables on disk, and what they record about themselves.

`files.py` reads text, and writes atomically. `parquet.py` and `csv.py` store our tables, with the
`record.py` of their kind and scanned columns and the `provenance.py` of the run. `text_table.py`
reads any text table into lines and cells, from which `markup.py` strips LaTeX. The modules
`printed_*.py` turn those cells into a paper's numbers and labels.
"""
