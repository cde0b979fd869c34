"""What is concluded from the levels: filters, comparisons and shifts."""
