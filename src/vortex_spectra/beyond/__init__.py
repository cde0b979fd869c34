"""Questions that go beyond the paper, answered from the levels of further studies.

`catalogue.py` lists the questions, and `questions/` has one module for each. The workflow calls
that module's functions with the question's `Inputs`: first any searches, which solve further
problems, and then `draw` and `findings`. The other modules here serve several questions.
"""
