"""Results as text for people: LaTeX tables, and the HTML report."""
