"""The report on a user's studies, as a function of the configuration and the tables.

It is written for a reader who has nothing else at hand, such as a journal's editor. It opens with
the verdict over all studies. Each study then states its model, its claims and its results.
"""

import io
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from vortex_spectra.judging.verdicts import GROUPS
from vortex_spectra.plotting import residuals
from vortex_spectra.plotting.labels import in_words, typed_symbol
from vortex_spectra.reports.claims import (
    Comparison,
    JudgedClaim,
    counts,
    judged_claims,
    number_markup,
)
from vortex_spectra.reports.model.equation import state_equation
from vortex_spectra.reports.model.particle import state_particle
from vortex_spectra.reports.model.passage import Passage
from vortex_spectra.reports.model.symbols import GlossaryEntry, SymbolTable
from vortex_spectra.reports.model.vocabulary import symbols_of
from vortex_spectra.reports.page import Picture, picture, render_page
from vortex_spectra.reports.results_table import study_table
from vortex_spectra.reports.summary import Results, Tables, notices_of
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section

#: The rows of a table of results that the page shows.
MOST_ROWS = 60
#: The resolution of the figures that are drawn here. It is sharp on a phone and in print.
DPI = 220
TABLE_TITLES = {"levels": "Levels", "phases": "Phase shifts", "cross_section": "Cross-sections"}


class ClaimSection(NamedTuple):
    """All that the page shows of one claim."""

    anchor: str
    study: str
    title: str
    verdict: str
    counts: str
    statement: Markup
    explanation: Markup
    largest_miss: Markup
    #: The headings of the inputs in which its comparisons differ, and of their numbers.
    input_headings: list[Markup]
    number_headings: list[str]
    rows: list[Comparison]
    #: How many comparisons there are in all.
    size: int
    residuals: Picture | None
    #: Whether the figure has the numbers of the comparisons along its axis.
    is_numbered: bool


class TableSection(NamedTuple):
    """One of a study's tables of results."""

    #: The name of its file without the suffix, such as "levels".
    stem: str
    title: str
    headings: list[Markup]
    rows: list[list[Markup]]
    notes: list[str]
    figure: Picture | None


class StudySection(NamedTuple):
    """All that the page shows of one study."""

    name: str
    anchor: str
    model: list[Passage]
    glossary: list[GlossaryEntry]
    claims: list[ClaimSection]
    tables: list[TableSection]
    densities: Picture | None
    notices: list[Markup]


def render_report(settings: Section, results: Results) -> str:
    """Return the HTML page. `results` has each study's tables, by the stems of their files."""
    return render_page("reports/report.html.j2", settings, **studies_context(settings, results))


def studies_context(settings: Section, results: Results) -> dict[str, Any]:
    """Return what the macros of `studies.html.j2` need. The paper's report uses them too."""
    studies = [
        _study_section(f"study-{i + 1}", name, settings, tables)
        for i, (name, tables) in enumerate(results.items())
    ]
    judged = [tables["claims"][["verdict"]] for tables in results.values() if "claims" in tables]
    verdicts = pd.concat(judged) if judged else pd.DataFrame({"verdict": []})
    return {
        "studies": studies,
        "own_claims": [claim for study in studies for claim in study.claims],
        "comparison_count": len(verdicts),
        "total_counts": counts(verdicts),
        "verdict_groups": GROUPS,
    }


def _study_section(anchor: str, name: str, settings: Section, tables: Tables) -> StudySection:
    """Typeset one study's model, claims and tables. `anchor` is the id of its HTML section."""
    study = settings["studies"][name]
    symbols = symbols_of(study, settings["spellings"].get(name, {}))
    if cases.is_equation(study):
        model = state_equation(study, symbols, tables["ends"])
    else:
        model = state_particle(study, symbols)
    claims = judged_claims(tables["claims"], study["claims"], symbols) if "claims" in tables else []
    drawn = _claims_to_draw(claims)
    claim_sections = [
        _claim_section(anchor, name, claim, claim.number in drawn) for claim in claims
    ]
    # Where claims are judged, their residuals are the figures that matter.
    has_figure = not claims or bool(study.get("plot"))
    stems = cases.tables(study)
    table_sections = [_table_section(x, tables[x], study, symbols, has_figure) for x in stems]
    notices = [symbols.in_symbols(text) for text in notices_of(study, tables)]
    densities = _densities(tables["wavefunctions"], study) if "wavefunctions" in tables else None
    # The glossary comes last, as it explains the symbols that have been printed so far.
    glossary = symbols.glossary(tables[stems[0]])
    return StudySection(
        name, anchor, model, glossary, claim_sections, table_sections, densities, notices
    )


def _claims_to_draw(claims: list[JudgedClaim]) -> set[int]:
    """Return the numbers of the claims that get a figure. Those that do not match come first."""
    # A `statement` is a condition such as energy > mass. Only claims of values are drawn.
    drawable = [
        claim
        for claim in claims
        if not claim.claim["statement"] and claim.comparisons["residual"].count() > 1
    ]
    drawable.sort(key=lambda claim: GROUPS[claim.verdict].standing == "confirmed")
    return {claim.number for claim in drawable[: residuals.MOST_PANELS]}


def _claim_section(anchor: str, study: str, claim: JudgedClaim, is_drawn: bool) -> ClaimSection:
    """Typeset one claim, with a figure of its residuals if `is_drawn`."""
    comparisons, symbols = claim.comparisons, claim.symbols
    inputs = residuals.varied_inputs(comparisons)
    figure = None
    if is_drawn:
        figure = residuals.residual_figure(comparisons, symbols.label, symbols.spelling_of)
    return ClaimSection(
        anchor=f"{anchor}-claim-{claim.number + 1}",
        study=study,
        title=claim.title,
        verdict=claim.verdict,
        counts=claim.counts,
        statement=claim.statement(),
        explanation=symbols.in_symbols(claim.explanation),
        largest_miss=claim.largest_miss(inputs),
        input_headings=[symbols.heading(name) for name in inputs],
        number_headings=claim.number_headings,
        rows=claim.rows(inputs),
        size=len(comparisons),
        residuals=None if figure is None else _embedded(figure),
        is_numbered=is_drawn and residuals.horizontal_input(comparisons) is None,
    )


def _table_section(
    stem: str, results: pd.DataFrame, study: Section, symbols: SymbolTable, has_figure: bool
) -> TableSection:
    """Typeset the table of results named `stem`, with its figure if `has_figure`."""
    study = cases.of_table(study, stem)
    table = study_table(results, study, MOST_ROWS)
    names = [column.name for column in table.columns]
    headings = [symbols.heading(name) for name in names]
    if "shift" in names and not cases.is_equation(study):
        headings[names.index("shift")] += " in %"
    rows = [
        [_cell(name, text, symbols) for name, text in zip(names, row, strict=True)]
        for row in table.cells()
    ]
    figure = _results_figure(results, study, stem, symbols) if has_figure else None
    return TableSection(stem, TABLE_TITLES[stem], headings, rows, table.notes, figure)


def _cell(column: str, text: str, symbols: SymbolTable) -> Markup:
    """Typeset a cell of a table of results. An input is shown as the user typed it."""
    spelling = symbols.spelling_of(column, text)
    if spelling:
        return symbols.typed_number(spelling)
    return escape("–") if text == "--" else number_markup(text)


def _results_figure(
    results: pd.DataFrame, study: Section, stem: str, symbols: SymbolTable
) -> Picture:
    """Draw a table of results, with the user's own names for the parameters as labels."""
    # A report on claims seldom has this figure, and need not wait for its modules.
    from vortex_spectra.plotting.plot import study_figure

    labels = {}
    for column, symbol in symbols.columns.items():
        if symbol.plain_name and column in results:
            latex = typed_symbol(symbol.plain_name)
            labels[column] = f"${latex}$" if latex else in_words(symbol.plain_name)
    # The key `plot` is about a study's first table.
    options = {"plot": None} if stem == "cross_section" else {}
    return _embedded(study_figure(results, study | options, labels))


def _densities(states: pd.DataFrame, study: Section) -> Picture:
    """Draw the probability densities of a study's lowest states."""
    from vortex_spectra.plotting.states import densities

    return _embedded(densities(states, study))


def _embedded(figure: Figure) -> Picture:
    """Render a figure as a PNG picture to be embedded in the page."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=DPI)
    return picture(png.getvalue(), DPI)
