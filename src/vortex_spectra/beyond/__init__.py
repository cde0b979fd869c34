"""Questions that the reproduced paper leaves open, answered from the levels of further studies.

`catalogue.py` lists the questions, and `questions/` has one module for each. The workflow calls
that module's functions with the question's `Inputs`: first any searches, which solve further
problems, and then `draw` and `findings`. The other modules serve several questions:

inputs.py     gives a question the stored tables that it may read
scans.py      takes curves from a finished scan, and solves for further points on them
estimates.py  finds zeros, maxima and limits, with error bars
panels.py     has what several figures share
report.py     writes the page beyond.html
"""
