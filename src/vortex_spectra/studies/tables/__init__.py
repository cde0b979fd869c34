"""What a table of results holds, for the scans that make one and the figures that read one."""
