"""What people look at: the plot style, the figures and tables of a study, and the report."""
