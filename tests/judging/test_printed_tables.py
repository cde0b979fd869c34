"""Printed tables as they are typed or pasted. The truth is E² = 1 + 4ω(n + k) in flat space."""

import itertools
import random
from functools import cache

import pandas as pd
import pytest

import vortex_spectra as vs

ONE_CASE = {"omega": 0.5, "s": 1}


@cache
def ladder():
    return vs.scan(vs.minkowski(), omega=[0.5, 1], j=[0.5, 1.5], s=[1, -1])


def energy(omega, j, s, n):
    return (1 + 4 * omega * (n + (j + 0.5) * (s < 0))) ** 0.5


@pytest.fixture
def judge(tmp_path):
    def judge_text(text, rows=ONE_CASE, encoding="utf-8", table=None, **claim):
        (tmp_path / "t.txt").write_bytes(text.encode(encoding))
        claim |= {"printed": tmp_path / "t.txt", "rows": rows}
        return vs.judge(ladder() if table is None else table, [claim])

    return judge_text


LAYOUTS = [
    r"$j \backslash n$ & 0 & 1 \\ 1/2 & 1.000 & 1.732 \\ 3/2 & 1.000 \\",
    r"\diagbox{$j$}{$n$} & 0 & 1 \\ 1/2 & 1.000 & 1.732 \\ 3/2 & 1.000 \\",
    "n 0 1\nj=1/2 1.000 1.732\nj=3/2 1.000 -\n",
    "s,j,n,E\n+,1/2,0,1.000\nContinued\n+,1/2,1,1.732\n+,3/2,0,1.000\n",
    "j,n=0,n=1\n1/2,1.000,1.732\n3/2,1.000,—\n",
    "Table 2\r\n\r\nj;n = 0;n = 1;\r\n0,5;1,000;1,732;\r\n1,5;1,000;;\r\nFrom the paper.\r\n",
    "# j n printed\n0.5 0 1.000\n0.5 1 1.732\n1.5 0 1.000\n",
    ",ω,j,n,Printed\n0,0.5,0.5,0,1.000\n1,0.5,0.5,1,1.732\n2,0.5,1.5,0,1.000\n3,1,1.5,0,9\n",
    "OMEGA,J,N,PRINTED\n0.5,½,0,1.000\n,,1,1.732 % note\n,3/2,0,1.000\n",
    "| **j** | n=0 | n=1 |\n|---|:-:|---|\n| 1/2 | 1.000 | **1.732** |\n| 3/2 | 1.000 | - |\n",
    "j,n,printed,remarks\n0.5,0,1.000,ground state\n0.5,1,1.732,see Ref. 3\n1.5,0,1.000,\n",
    "TABLE II. For M = 1.\nj n = 0 n = 1\n1/2 1.000 1.732a\n3/2 1.000 –\na From elsewhere.\n",
    "j n E Remark\n1/2 0 1.000 the ground state\n1/2 1 1.732\n3/2 0 1.000 degenerate\n",
    "j\tn=0\tn=1\n0.5\t1.000\t1.732†\n1.5\t1.000\t\n",
    "j=1/2\nn,printed\n0,1.000\n1,1.732\n\nj=3/2\nn,printed\n0,1.000\n",
    "# n=0 n=1 j\nj,n=0,n=1\n1/2,1.000,1.732\n# 1/2,9,9\n3/2,1.000\n",
    r"""\begin{table}[t] \caption{Levels for $M = 1$,
        in 3 decimals.} \label{tab:2} \centering
    \begin{tabular}{@{}l|cc@{}} \toprule {$j$} & \textbf{$n=0$} & \multicolumn{1}{c}{$n = 1$}\\[2pt]
    % j & n=1 & n=0 \\
    \midrule $\frac{1}{2}$ & \phantom{-}1.000 & $\mathbf{1.732}^{a}$ \\ % 7 is a comment
    $\tfrac32$ & \num{1.000}\tnote{2} &
        --- \\[1ex] \bottomrule
    \end{tabular} $^a$ From Ref. 12. \end{table}""",
    r"""& \multicolumn{2}{c}{$n$} \\ \cmidrule(lr){2-3} $j$ & 0 & 1 \\
    1/2 & 1.000 & 1.732 \\ 3/2 & 1.000 & $\cdots$""",
    r"""$j$ & $n$ & $E_n$ \\ \multirow{2}{*}{1/2} & 0 & 1.000 \\ & 1 & 1.732 \\
    3/2 & 0 & 1.000 \\""",
    r"""& $E(n=0)$ & $E_{n=1}$ \\ $j=1/2$ & 1.000 & 1.732 \\ $j=3/2$ & 1.000 & \\""",
    r"""n & printed \\ \multicolumn{2}{c}{$j=1/2$} \\ 0 & 1.000 \\ 1 & 1.732 \\
    \multicolumn{2}{c}{$j=3/2$} \\ 0 & 1.000 \\""",
    "State j n E\n1s 1/2 0 1.000\n2s 1/2 1 1.732\n1p 3/2 0 1.000\n",
    "j E (n = 0) E (n = 1)\n1/2 1.000 1.732\n3/2 1.000 -\n",
    r"""\begin{tabular}{@{}lll} \br $j$ & $n$ & $E_{n,j}$ (GeV) \\ \mr
    1/2 & 0 & $\allowbreak 1.\,\allowbreak 000$ \\ \tableline & 1 & 1.732$^{\rm a}$ \\ \Xhline{1pt}
    3/2 & 0 & 1.000 \\ \br \end{tabular}""",
]


@pytest.mark.parametrize("text", LAYOUTS, ids=range(len(LAYOUTS)))
def test_a_table_as_people_type_or_paste_it(judge, text):
    judged = judge(text, encoding="utf-16" if len(text) % 2 else "utf-8-sig")
    assert judged[["j", "n", "printed", "verdict"]].to_numpy().tolist() == [
        [0.5, 0, "1.000", "match"],
        [0.5, 1, "1.732", "match"],
        [1.5, 0, "1.000", "match"],
    ]


@pytest.mark.parametrize(
    "cell",
    [
        *("− 1.7321", r"$-17.321\cdot10^{-1}$", "−17.321×10⁻¹", "−17.321 × 10−1", "–1.7321"),
        *("-1.73205(3)", "-1.7321 ± 0.0002", r"$-1.732\,051 \pm 0.000\,002$", "-0.17321D+01"),
    ],
)
@pytest.mark.parametrize("delimiter", [" & ", ",", " ", "\t"])
def test_a_number_as_papers_print_it(judge, cell, delimiter):
    if delimiter != " & " and "\\," in cell:
        cell = cell.replace("\\,", "")
    text = f"n{delimiter}printed\n1{delimiter}{cell}\n"
    assert list(judge(text, quantity="-energy").verdict) == ["match"]


@pytest.mark.parametrize(
    "last", ["3/2,9.9999(2)", "3/2,9.9999 % note", "3/2,9.9999 # 7", "3/2,9.9999\nEnd"]
)
def test_the_last_row_is_no_footnote(judge, last):
    judged = judge(f"j,n=0\n1/2,1.0000\n{last}\n")
    assert list(judged.verdict) == ["match", "fail"]


def test_a_last_row_that_starts_with_a_word_is_judged(judge):
    table = vs.scan(vs.minkowski(), omega=0.5, branch=["positive", "negative"])
    text = "branch,n=0,n=1\npositive,1.0000,1.7321\nnegative,-9.9999,-\n"
    assert list(judge(text, table=table).verdict) == ["match", "match", "fail"]


def pivots():
    levels = ladder().assign(printed=ladder().energy)
    wide = levels.pivot_table("energy", ["omega", "j", "s"], "n")
    yield wide
    yield wide.rename(columns="n={}".format).rename_axis(columns=None)
    yield levels.pivot_table("energy", ["omega", "j"], ["s", "n"])
    yield levels.set_index(["omega", "j", "s", "n"])[["printed"]]
    yield levels[["omega", "j", "s", "n", "printed"]]


@pytest.mark.parametrize("which", range(5))
def test_the_latex_that_pandas_writes(judge, which):
    text = list(pivots())[which].to_latex(float_format="%.5f", longtable=which == 0)
    assert list(judge(text, rows=None).verdict) == ["match"] * 24


def test_the_latex_that_we_write(judge):
    judged = judge(vs.latex(ladder()), rows=None, quantity="energy_normalized")
    assert list(judged.verdict) == ["match"] * 24


@pytest.mark.parametrize(
    "header",
    [
        r"& \multicolumn{2}{c}{$s=+1$} & \multicolumn{2}{c}{s=-1} \\ j & n=0 & n=1 & n=0 & n=1 \\",
        r"\multirow{2}{*}{j} & s=+1 & & s=-1 & \\ & n=0 & n=1 & n=0 & n=1 \\",
        r"$\omega = 0.5$ \\ j & s=1, n=0 & s=1, n=1 & s=-1, n=0 & s=-1, n=1 \\",
    ],
)
def test_a_header_of_two_rows(judge, header):
    judged = judge(f"{header}\n1/2 & 1.000 & 1.732 & 1.732 & 2.236", rows={"omega": 0.5})
    assert list(judged.verdict) == ["match"] * 4 and list(judged.s) == [1, 1, -1, -1]


def test_blocks_under_commented_headers_keep_their_own_labels(judge):
    text = "# n omega=0.5\n1 1.732\n# n omega=1\n1 1.732\n"
    assert list(judge(text, rows={"s": 1}).verdict) == ["match", "fail"]


def test_a_greek_heading_names_the_column_of_that_letter(judge):
    table = pd.DataFrame(
        {"lambda": 1, "epsilon": 2, "α": 3, "n": [0], "energy": 1.5, "error": 1e-9}
    )
    assert list(judge("λ,ϵ,α,printed\n1,2,3,1.50\n", None, table=table).verdict) == ["match"]


def test_a_table_that_counts_from_one_and_goes_past_ours(judge):
    text = "n,printed\n" + "".join(f"{n + 1},{(1 + 2 * n) ** 0.5:.5f}\n" for n in range(3))
    judged = judge(text)
    assert list(judged.verdict) == ["fail", "fail", "undecided"]
    assert "n is ours plus one" in judged.note[0] and "no such row" in judged.note[2]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,1.0\n1,1.7\n", "no header"),
        ("% n & printed \\\\\nk & E \\\\\n0 & 1.0 \\\\", "no header"),
        ("n,E,exact\n0,1.0,1.0\n", "which column has the paper's values"),
        ("n_r,j,E\n0,0.5,1.0\n", "values: 'n_r' or 'E'"),
        ("n,printed,other\n0,1.0,(9.9)\n", "unknown input 'other'"),
        ("n,printed,other\n0,1.0,9.9 eV\n", "unknown input 'other'"),
        ("n,printed\n1,1.632 (1.740)\n", "not a number"),
        ("n;printed\n1;1632 (1740)\n", "not a number"),
        ("omega,0,1\n0.5,1.0,1.7\n", "bare value 0"),
        ("n,shift\n0,1.0\n", "another quantity"),
        ("n,printed\n0,1,000\n", "3 fields"),
        ("n,printed\n0,1.0\n1 1.7\n", "line 3 has 1 fields"),
        ("j n printed\n0.5 0 1.0\n1 1.7\n", "line 3 has 2 fields"),
        ("j,n=0\n1/2,1.0\nj=3/2,~9.9\nj,n=1\n1/2,1.7\n", "line 3 has '~9.9'"),
        ("n,printed\n0,1.0x\n", "'1.0x', which is not a number"),
        ("n & printed \\\\ 1 & 1.73\\mark{2}", "not a number"),
        ("n & printed \\\\ 1 & $1.73^{2}$", "not a number"),
        ("n & printed \\\\ 1 & 1,732", "Write 1.732 or 1732"),
        ('mass,n,printed\n"1,000",0,1.0\n', "line 2 is ambiguous"),
        ("n;printed\n0;1,000\n1;1.732\n", "both decimal points and commas"),
        ("n,printed\n0,1.0\nb=0.6\n1,1.7\n", "b is stated for an entry in line 4"),
        ("n,printed\n1,1.7\n# omega=1\n2,3.0\n", "comment that sets omega"),
        ("n,printed\n0,1.0\n,1.7\n", "different values for the same inputs"),
        ("j,n,printed\n,0,1.0\n", "no value for j"),
        ("0,1.0\nn,printed\n1,1.7\n", "line 1 has numbers, but stands above"),
        ("negative,1.0,1.7\nj,n=0,n=1\n0.5,1.0,1.7\n", "line 1 has numbers, but stands above"),
        ("omga,printed\n0.5,1.0\n", "Did you mean 'omega'"),
        ("Ω,n,printed\n0.5,0,1.0\n", r"unknown input 'Ω' \(Omega\)"),
        ("N,Printed\n0,1.0\n", "Did you mean 'n'"),
        ("j,printed\n0.5,1.0\n", "does not state n"),
        ("s=+1 s=-1\nj n=0 n=1 n=2 n=3\n0.5 1 2 3 4\n", "spaces do not show"),
        ("omega,n,printed\n1,0,1.0\n", "selects no row"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(judge, text, words):
    with pytest.raises(vs.InputError, match=words):
        judge(text)


@pytest.mark.parametrize(
    ("header", "quantity", "value"),
    [
        (r"n & $-E_{n}$ (eV)", "-energy", "-1.732"),
        (r"& $-E$ \\ n & $j=1/2$", "-energy", "-1.732"),
        (r"n & $-E(j=1/2)$", "-energy", "-1.732"),
        (r"n & $E^2$", "energy^2", "3.000"),
        (r"n & $E\times10^{3}$", "1000*energy", "1732"),
        (r"n & $E_{n,j} - M$", "energy - mass", "0.732"),
        (r"n & $E/\omega$", "energy/omega", "3.464"),
    ],
)
def test_values_under_a_formula_are_not_taken_for_the_energy(judge, header, quantity, value):
    text = rf"{header} \\ 1 & {value}"
    with pytest.raises(vs.InputError, match="the claim's key quantity"):
        judge(text)
    assert list(judge(text, quantity=quantity).verdict) == ["match"]


@pytest.mark.parametrize("cell", ["1.63(12)", "1.63(0.12)", "1.632(123)", "0.9(12)"])
def test_a_wide_uncertainty_is_no_second_value(judge, cell):
    assert list(judge(f"n,printed\n1,{cell}\n").verdict) == ["match"]


def test_an_entry_that_fits_several_levels_is_refused_with_the_missing_input(judge):
    with pytest.raises(vs.InputError, match=r"line 2 fits .* does not state omega"):
        judge("j,n,printed\n0.5,1,1.732\n", rows={"s": 1})


# Random layouts.

VALUES = {"omega": [0.5, 1], "j": [0.5, 1.5], "s": [1, -1], "n": [0, 1, 2]}
#: For each style: its delimiter, the ends of its rows, and the markup of a cell.
STYLES = {
    "csv": (",", ["", " % note", " # 7"], ["{}", " {} ", '"{}"']),
    "tabs": ("\t", [""], ["{}", "{} "]),
    "pdf": (" ", [""], ["{}", " {}"]),
    "markdown": (" | ", [" |"], ["{}", "**{}**", "${}$"]),
    "latex": (
        " & ",
        [r" \\", r"\\[1ex]", r" \\ \hline", r" \\ % 3 & 4"],
        ["{}", "${}$", r"\textbf{{{}}}", r"\phantom{{0}}{}", r"\multicolumn{{1}}{{c}}{{{}}}"],
    ),
}


def random_number(value, rng, is_false):
    digits = rng.randint(2, 7)
    value += is_false * rng.choice([-1, 1]) * rng.randint(5, 9) * 10.0**-digits
    return rng.choice(
        [
            f"{value:.{digits}f}",
            f"{value:.{digits}f}(2)",
            f"{value:.{digits}f}†",
            f"{value:.{digits}f} ± {2 * 10.0**-digits:.{digits}f}",
            f"{10 * value:.{digits - 1}f}×10⁻¹",
        ]
    )


def random_table(seed, has_false_entry):
    """Return a table of all 24 levels, whose inputs stand in rows, headings or titles."""
    rng = random.Random(seed)
    style = rng.choice(list(STYLES))
    delimiter, endings, markups = STYLES[style]
    names = rng.sample(list(VALUES), 4)
    in_titles, in_headings = rng.randint(0, 1), rng.randint(0, 2)
    titles, headings = names[:in_titles], names[in_titles : in_titles + in_headings]
    stubs = names[in_titles + in_headings :]
    false_entry, count = rng.randrange(24), itertools.count()
    has_blanks, repeats_header = style != "pdf" and rng.random() < 0.5, rng.random() < 0.5

    def combinations(names):
        product = itertools.product(*(VALUES[name] for name in names))
        return [dict(zip(names, values, strict=True)) for values in product]

    def typed(name, value):
        halves = {"latex": r"\frac{{{}}}{{2}}"}.get(style, "{}/2")
        return halves.format(int(2 * value)) if name == "j" else f"{value}"

    def label(name, value):
        return f"{symbol(name)}{rng.choice(['=', ' = '])}{typed(name, value)}"

    def symbol(name):
        return name.replace("omega", r"\omega" if style == "latex" else rng.choice(["ω", "omega"]))

    def line(cells):
        marked = [rng.choice(markups).format(cell) if cell else "" for cell in cells]
        return "| " * (style == "markdown") + delimiter.join(marked) + rng.choice(endings)

    columns = combinations(headings)
    header = [
        line([*(symbol(x) if name == headings[-1] else "" for x in stubs), *labels])
        for name in headings
        for labels in [[label(name, column[name]) for column in columns]]
    ] or [line([*map(symbol, stubs), rng.choice(["printed", "E"])])]
    lines = [rng.choice(["", "Table 3: the levels for M = 1"])]
    for k, block in enumerate(combinations(titles)):
        title = [line([label(*item)]) for item in block.items()]
        lines += title + header if repeats_header else header * (k == 0) + title
        above = {}
        for row in combinations(stubs):
            cells = ["" if has_blanks and above.get(x) == row[x] else typed(x, row[x]) for x in row]
            for column in columns:
                is_false = next(count) == false_entry and has_false_entry
                cells.append(random_number(energy(**block, **row, **column), rng, is_false))
            lines.append(line(cells))
            above = row
    return "\n".join(lines), false_entry


@pytest.mark.parametrize("seed", range(40))
def test_a_random_layout_is_read_entry_by_entry(judge, seed):
    has_false_entry = seed % 2 == 1
    text, false_entry = random_table(seed, has_false_entry)
    expected = ["fail" if has_false_entry and i == false_entry else "match" for i in range(24)]
    assert list(judge(text, rows=None).verdict) == expected, text
