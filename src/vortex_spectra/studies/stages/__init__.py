"""The stages that every study goes through. Each `compute` is one job of the workflow."""
