import gzip
import importlib

import numpy as np
import pandas as pd
import pytest
from helpers import METHODS, ROOT, vortex

import vortex_spectra as vs
from vortex_spectra.io import text_table

SPACED = "{0} {1} {2}\n"
EVEN = np.linspace(0, 30, 1200)
pytestmark = pytest.mark.filterwarnings("ignore::vortex_spectra.errors.AccuracyWarning")


def rows(r=EVEN, spec=".15e"):
    string = vortex(1, 0.3)
    return [[format(x, spec) for x in row] for row in zip(r, string.N(r), string.L(r), strict=True)]


def text(header="r,N,L\n", layout="{0},{1},{2}\n", table=None):
    return header + "".join(layout.format(*row) for row in table or rows())


def load(tmp_path, content):
    """Read text or bytes, or a pair of a suffix and bytes."""
    suffix, content = content if isinstance(content, tuple) else (".txt", content)
    path = tmp_path / f"my metric{suffix}"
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
    "a comment like a header": lambda: text("# r N L\n# N = 81\n", SPACED),
    "R's row names": lambda: (
        '"r" "N" "L"\n' + "".join(f'"{i + 1}" {" ".join(x)}\n' for i, x in enumerate(rows()))
    ),
    "numbered header": lambda: text("# 1:r 2:L 3:N 4:X\n", "{0} {2} {1} 1\n"),
    "a name on each line": lambda: text(
        "# column 1: r\n# column 2: L\n# column 3: N\n", "{0} {2} {1}\n"
    ),
    "names in a sentence": lambda: text("# N and L as functions of r\n", SPACED),
    "a sentence and a header": lambda: text("# r L N\n# N and L against r\n", "{0} {2} {1}\n"),
    "settings of the same names": lambda: text("# r = 0..30, N = 1, L = 0\n", SPACED),
    "a title of three words": lambda: text("# Cosmic string metric\n", SPACED),
    "a title of three short words": lambda: text("# My data file\n", SPACED),
    "a row of units": lambda: text("r N L\nm 1 m\n", SPACED),
    "a row of units in brackets": lambda: text("r,N,L\n[1/eta],[-],[1/eta]\n"),
    "a header below": lambda: text("", "{0} {2} {1}\n") + "# r L N\n",
    "LaTeX": lambda: text("$r$ & $N$ & $L$ \\\\ \\hline\n", "{0} & {1} & {2} \\\\\n"),
    "primes": lambda: text("r N N'(r) L L'(r)\n", "{0} {1} 0 {2} 1\n"),
    "braces": lambda: text("(* Wolfram *)\n{", "{{{0}, {1}, {2}}},\n ")[:-3] + "}",
    "braces in one line": lambda: text("m = {", "{{{0},{1},{2}}},")[:-1] + "}",
    "fractions": lambda: text(
        table=[[f"{i}/40", *row[1:]] for i, row in enumerate(rows(np.arange(1200) / 40))]
    ),
    "gzip": lambda: (".csv.gz", gzip.compress(text().encode())),
    "a header on each page": lambda: text(table=rows()[:600]) + text(table=rows()[600:]),
    "a finer grid appended": lambda: text(table=rows() + rows(np.linspace(0.001, 2, 200))),
    "undefined on the axis": lambda: edited(1, 2, "NaN"),
    "indeterminate on the axis": lambda: edited(1, 1, "Indeterminate"),
    "a tiny first radius": lambda: text(table=rows(np.linspace(1e-8, 24, 241))),
    "many spaces and comments": lambda: text(
        "#" + " " * 20_000 + "x\n" + "# note\n" * 9000 + "r,N,L\n"
    ),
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
        (EVEN / 5, ".15e", 2e-4),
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


def other_string():
    return [[r, 1, 0.8 * r + 0.2 * np.tanh(r)] for r in np.linspace(0.01, 29, 100)]


FAULTS = {
    r"row 7 \(line 8\) has a missing or undefined value of N": lambda: edited(7, 1, ""),
    r"row 2 .* undefined value of L": lambda: edited(2, 2, "NaN"),
    r"row 1 .* undefined value of r": lambda: text("r,N,L\n-nan,-nan,-nan\n"),
    r"row 1201 .* undefined value of N": lambda: text() + "31,Indeterminate,Indeterminate\n",
    r"row 9 .* undefined value of r": lambda: edited(9, 0, "#N/A"),
    r"row 1 .* 'l.0' for N": lambda: text("r,N,L\n0.01,l.0,O.01\n", table=rows()[1:]),
    r"has rho, N\^2, L": lambda: text("# rho N^2 L\n# run 7\n", SPACED),
    r"has x, g_tt, circumference": lambda: text("x g_tt circumference\n", SPACED),
    r"has r, log, L": lambda: text("# r log(N) L\n", SPACED),
    r"second block .* line 1204": lambda: text() + "\n\n" + text(table=other_string()),
    r"row 1201 .* second block": lambda: text() + text("\n\n", table=other_string()),
    r"row 1 .* out of order": lambda: text("1.0,0.3,1\n"),
    r"binary file": lambda: np.linspace(0, 1, 300).tobytes(),
    r"damaged or truncated gzip": lambda: (".gz", gzip.compress(text().encode())[:999]),
    r"binary file.* such as in .gz": lambda: gzip.compress(text().encode()),
    r"N <= 0.* read as r, N, L": lambda: text("# r, L and N of my string\n", "{0} {2} {1}\n"),
    r"row 9 .* not a number": lambda: edited(9, 1, "1" * 5000 + "x"),
    r"line 1 is longer than the limit": lambda: "1 " * 5_000_000,
    r"row 2 .* missing or undefined value of L": lambda: text(layout="{0},{1},\n"),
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
    r"not a whole Parquet file": lambda: (".parquet", b"PAR1 and no more"),
    r"workbook": lambda: (".xlsx", b"PK\x03\x04"),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_table_is_refused_with_its_row_and_cause(tmp_path, message):
    with pytest.raises(vs.InputError, match=f"my metric.*{message}"):
        load(tmp_path, FAULTS[message]())


def test_too_many_rows_are_refused_before_parsing(tmp_path, monkeypatch):
    monkeypatch.setattr(text_table, "_parse_line", None)
    with pytest.raises(vs.InputError, match="limit of 1,000,000"):
        load(tmp_path, "1 1 1\n" * 1_000_001)


def test_a_note_with_a_number_is_not_skipped_in_silence(tmp_path):
    with pytest.warns(UserWarning, match="Line 1202 .* 'Written in 12 s', is no row"):
        load(tmp_path, text() + "Written in 12 s\n")


def test_parameters_above_the_header_are_left_out_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="Line 2 .* '1.0 0.3 1', is no row"):
        table = load(tmp_path, text("# beta epsilon winding\n1.0 0.3 1\n# r N L\n", SPACED))
    miss, error = misses(table)
    assert (miss <= error).all() and error.max() < 1e-8


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(vs.InputError, match=r"Cannot read the metric .*absent\.csv"):
        vs.read_metric(tmp_path / "absent.csv")


@pytest.mark.parametrize(
    "r",
    [np.geomspace(1e-3, 30, 33), 1 / (1 - np.arange(100) / 100) - 1],
    ids=["logarithmic", "sparse outside"],
)
def test_the_cone_is_as_honest_as_the_energy_on_a_thin_grid(tmp_path, r):
    table, string = load(tmp_path, text(table=rows(r, ".6g"))), vortex(1, 0.3)
    assert table.b == pytest.approx(string.b, abs=3e-6)
    assert table.c == pytest.approx(string.c, abs=1e-4)
    found, exact = (vs.spectrum(x, omega=0.5, s=-1) for x in (table, string))
    assert ((found.cone_energy - exact.cone_energy).abs() <= found.error).all()
    assert ((found["shift"] - exact["shift"]).abs() <= found.error / found.cone_energy).all()
    assert found.error.max() < 5e-4


@pytest.mark.parametrize("seed", [21, 51, 384, 1531, 2856, 3140, *range(20)])
def test_a_random_table_does_not_understate_its_error(monkeypatch, seed):
    """The first six seeds have rows too coarse for their core."""
    monkeypatch.syspath_prepend(ROOT / "validation")
    row = importlib.import_module("table_sweep").check_table(seed)
    assert "refusal" in row or max(row["energy"], row["shift"], row["b"]) <= 1
    assert (
        "refusal" not in row
        or "not yet conical" in row["refusal"]
        or "too far apart" in row["refusal"]
    )


def test_the_error_of_l_alone_reaches_the_levels(tmp_path):
    """N is exact, and L is rough only in the core, so δB is all that the error can rest on."""
    r = np.linspace(0, 30, 150)
    smooth = 0.8 * r + 0.2 * np.tanh(r)
    rough = smooth * (1 + 1e-3 * np.sin(7 * r) ** 2 * np.exp(-r * r) * (np.arange(150) % 2))
    table = load(
        tmp_path,
        text(
            table=[[repr(x), 1, repr(L)] for x, L in zip(r.tolist(), rough.tolist(), strict=True)]
        ),
    )
    exact = vs.from_functions(lambda r: 1, lambda r: 0.8 * r + 0.2 * np.tanh(r))
    found, truth = (vs.spectrum(x, omega=2, s=-1) for x in (table, exact))
    assert (found.energy - truth.energy).abs().max() > 2e-5
    assert ((found.energy - truth.energy).abs() <= found.error).all()


@pytest.mark.filterwarnings("error::numpy.exceptions.RankWarning")
def test_rows_that_crowd_at_the_axis_are_read_without_a_warning(tmp_path):
    r = np.concatenate([np.geomspace(1e-6, 1e-3, 6), np.linspace(0.02, 30, 1200)])
    miss, error = misses(load(tmp_path, text(table=rows(r))))
    assert (miss < error).all()
