"""PyArrow loads pandas to convert any array, which more than doubles the time of a short job."""

import sys

import pyarrow as pa


class _NoPandas:
    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name == "pandas":
            raise ImportError(name)


def keep_arrow_from_loading_pandas() -> None:
    """Let it look for pandas once, in vain unless that is loaded. It remembers the answer."""
    sys.meta_path.insert(0, finder := _NoPandas())
    try:
        pa.array([])
    finally:
        sys.meta_path.remove(finder)
