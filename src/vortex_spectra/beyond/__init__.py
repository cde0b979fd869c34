"""Studies past the paper: the searches, the findings and their figures."""
