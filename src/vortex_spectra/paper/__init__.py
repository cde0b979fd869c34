"""The reproduction: the paper's extra checks, its claims, tables, figures and the report."""
