import numpy as np
import pandas as pd
import pytest
from helpers import METHODS, vortex

import vortex_spectra as vs
from vortex_spectra.backgrounds.table import read

EVEN = np.linspace(0, 30, 1200)
pytestmark = pytest.mark.filterwarnings("ignore::vortex_spectra.errors.AccuracyWarning")


def rows(r=EVEN, spec=".15e"):
    string = vortex(1, 0.3)
    return [[format(x, spec) for x in row] for row in zip(r, string.N(r), string.L(r), strict=True)]


def text(header="r,N,L\n", layout="{0},{1},{2}\n", table=None):
    return header + "".join(layout.format(*row) for row in table or rows())


def load(tmp_path, content):
    path = tmp_path / "my metric.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return vs.read_metric(path)


def misses(background, **case):
    case = {"omega": 0.5} | case
    levels, exact = vs.spectrum(background, **case), vs.spectrum(vortex(1, 0.3), **case)
    return (levels.energy - exact.energy).abs(), levels.error


FORMS = {
    "commas": text,
    "commas and spaces": lambda: text("r, N, L\n", "{0}, {1}, {2}\n"),
    "tabs": lambda: text("r\tN\tL\n", "{0}\t{1}\t{2}\n"),
    "semicolons": lambda: text("r;N;L\n", "{0};{1};{2};\n"),
    "spaces": lambda: text("  r    N    L\n", "  {0}   {1} {2} \n"),
    "decimal commas": lambda: text("r;N;L\n", "{0};{1};{2}\n").replace(".", ","),
    "decimal commas and spaces": lambda: text("", "{0} {1} {2}\n").replace(".", ","),
    "quoted decimal commas": lambda: text('"r","N","L"\n', '"{0}","{1}","{2}"\n').replace(".", ","),
    "byte-order mark": lambda: text().encode("utf-8-sig"),
    "UTF-16": lambda: text().encode("utf-16"),
    "UTF-16 without a mark": lambda: text().encode("utf-16-be"),
    "Latin-1 title": lambda: text("métrique\nr,N,L\n").encode("latin-1"),
    "CRLF": lambda: text().replace("\n", "\r\n"),
    "CR": lambda: text().replace("\n", "\r"),
    "commented header": lambda: text("# r L N\n", "{0},{2},{1}\n"),
    "titles": lambda: text(
        "My string\nbeta 1 epsilon 0.3 winding 1\n\nr N L\n\n", "{0} {1} {2}\n\n"
    ),
    "title without a header": lambda: text("Metric of a vortex, beta = 1\n", "{0} {1} {2}\n"),
    "empty cells": lambda: text("Title,,\n,,\nr,N,L\n") + ",,\nend of data,,\n",
    "case and order": lambda: text("l,R,n\n", "{2},{0},{1}\n"),
    "extra columns": lambda: text(",X,r,note,N,L\n", "7,,{0},core,{1},{2}\n"),
    "many text columns": lambda: text("a,b,c,d,r,N,L\n", "w,x,y,z,{0},{1},{2}\n"),
    "units": lambda: text("# columns: r [1/m] N(r) L(r)\n", "{0} {1} {2}\n"),
    "bare": lambda: text(""),
    "Fortran": lambda: text("", " {0} {1} {2}\n").replace("e", "D"),
    "Mathematica": lambda: text("", "{0}\t{1}\t{2}\n").replace("e+", "*^").replace("e", "*^"),
    "uneven": lambda: text(table=rows(30 * np.linspace(0, 1, 1200) ** 2)),
    "logarithmic": lambda: text(table=rows(np.geomspace(1e-4, 30, 1200))),
    "off the axis": lambda: text(table=rows(EVEN + 0.05)),
    "reversed with a repeat": lambda: text(table=rows()[::-1] + rows()[5:6]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_levels_of_the_vortex(tmp_path, form):
    miss, error = misses(load(tmp_path, FORMS[form]()))
    assert (miss <= error).all()
    assert error.max() < 1e-8


def test_parquet_gives_the_levels_of_the_vortex(tmp_path):
    frame = pd.DataFrame(rows(), columns=["R", "n", "l"], dtype=float).assign(note="x")
    frame.to_parquet(tmp_path / "metric.parquet")
    assert misses(vs.read_metric(tmp_path / "metric.parquet"))[0].max() < 1e-10


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("r", "spec", "useful"),
    [
        (EVEN, ".4f", 1e-3),
        (EVEN, ".6g", 1e-4),
        (np.linspace(0, 20, 60), ".15e", 1e-4),
        (np.linspace(0, 20, 12), ".15e", 1),
        (EVEN / 5, ".15e", 1e-4),
        (EVEN + 1, ".15e", 1e-2),
    ],
    ids=["four decimals", "six digits", "coarse", "core unresolved", "short", "late start"],
)
def test_the_error_covers_what_a_rough_table_loses(tmp_path, r, spec, useful, method):
    table = load(tmp_path, text(table=rows(r, spec)))
    for case in ({"omega": 0.5}, {"omega": 0.01, "s": -1}):
        miss, error = misses(table, **case, method=method)
        assert (miss <= error).all()
        assert error.max() < useful


def test_a_table_less_accurate_than_tol_warns(tmp_path):
    table = load(tmp_path, text(table=rows(spec=".4f")))
    with pytest.warns(vs.AccuracyWarning, match="more than tol"):
        vs.spectrum(table, omega=0.5)


def edited(row, column, value):
    table = rows()
    table[row - 1][column] = value
    return text(table=table)


FAULTS = {
    r"row 7 \(line 8\) has a missing value of N": lambda: edited(7, 1, ""),
    r"row 1 \(line 2\) has a missing value of L": lambda: edited(1, 2, "NaN"),
    r"row 1 .* missing value of L": lambda: text(layout="{0},{1},\n"),
    r"row 1200 .* missing value": lambda: text().rpartition(",")[0],
    r"row 9 .* 'x' for L": lambda: edited(9, 2, "x"),
    r"row 9 .* N <= 0": lambda: edited(9, 1, "-1"),
    r"row 9 .* L <= 0": lambda: edited(9, 2, "0"),
    r"row 9 .* infinite": lambda: edited(9, 2, "1e999"),
    r"row 9 .* r < 0": lambda: edited(9, 0, "-0.2"),
    r"row 1 .* on the axis": lambda: edited(1, 2, "0.5"),
    r"row 9 .* and row 10 .* conflict": lambda: edited(10, 0, rows()[8][0]),
    r"row 9 .* ambiguous": lambda: edited(9, 1, '"1,001"'),
    r"row 1200 .* not yet conical": lambda: text(table=rows(EVEN / 15)),
    r"ends at r = 0.03, .* not yet conical": lambda: text(table=rows(EVEN / 1000)),
    r"4 columns and no header": lambda: text("", "{0} {1} {2} 1\n"),
    r"names N more than once": lambda: text("r,N,N,L\n", "{0},{1},{1},{2}\n"),
    r"must name r, N and L": lambda: text("r,X,P\n"),
    r"needs at least 8": lambda: text(table=rows()[:3]),
    r"no rows of numbers": lambda: "",
    r"not a whole Parquet file": lambda: b"PAR1 and no more",
    r"workbook": lambda: b"PK\x03\x04",
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_table_is_refused_with_its_row_and_cause(tmp_path, message):
    with pytest.raises(vs.InputError, match=f"my metric.txt.*{message}"):
        load(tmp_path, FAULTS[message]())


def test_too_many_rows_are_refused_before_parsing(tmp_path, monkeypatch):
    monkeypatch.delattr(read, "parse")
    with pytest.raises(vs.InputError, match="limit of 1,000,000"):
        load(tmp_path, "1 1 1\n" * 1_100_000)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(vs.InputError, match=r"Cannot read the metric .*absent\.csv"):
        vs.read_metric(tmp_path / "absent.csv")
