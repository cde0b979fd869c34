"""Files on disk: atomic writes, and Parquet with its schema version."""
