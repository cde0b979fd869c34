"""Studies: scans of one model over lists of parameters, from the configuration to the tables.

config/        reads and validates a study, which from then on is a plain dictionary
product.py     numbers the combinations of the parameters' values
cases.py       answers questions about a study: its cases, solvers, tables and batches
stages/        the steps from the backgrounds to the results, each a function of tables
in_process.py  runs those steps in turn, as the workflow does in separate jobs
notices.py     sums up a study's warnings
scan.py        the public call `scan`
spectrum.py    the public calls for the levels of a single case
tables/        what the columns of a table of results mean
select.py      picks rows from such a table
"""
