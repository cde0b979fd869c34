"""The reference lists the public interface exactly, and each of its docstrings is whole."""

import doctest
import inspect
import re

import numpy as np
import pytest
from helpers import ROOT, vortex

import vortex_spectra as vs

REFERENCE = (ROOT / "docs/reference.md").read_text()
CALLS = {name: getattr(vs, name) for name in vs.__all__ if name.islower()}
for owner, members in re.findall(r"autoclass:: (\w+).*\n +:members: (.*)", REFERENCE):
    CALLS |= {f"{owner}.{x}": getattr(getattr(vs, owner), x) for x in members.split(", ")}
each_call = pytest.mark.parametrize("name", CALLS)


def described(thing, heading):
    """Return the names that have a sentence under this heading of a docstring."""
    section = inspect.getdoc(thing).partition(f"{heading}:\n")[2].partition("\n\n")[0]
    return set(re.findall(r"^    (\w+): \S+ \S+", section, re.MULTILINE))


def undescribed(call):
    return set(inspect.signature(call).parameters) - {"self"} - described(call, "Args")


@each_call
def test_a_call_describes_each_argument_and_what_it_returns_and_raises(name):
    call = CALLS[name]
    assert not undescribed(call)
    assert described(call, "Args") <= set(inspect.signature(call).parameters)
    assert "Returns:" in call.__doc__
    assert "InputError" in described(call, "Raises") or name == "minkowski"


def test_an_argument_without_a_description_is_found():
    def call(told, untold):
        """Do nothing.

        Args:
            told: It has a sentence.
        """

    assert undescribed(call) == {"untold"}


@each_call
def test_a_call_has_an_example_that_runs(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    names = {"vs": vs, "np": np}
    example = doctest.DocTestParser().get_doctest(CALLS[name].__doc__, names, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > failed == 0


def test_the_reference_lists_every_public_name_and_no_other():
    listed = re.findall(r"auto(?:function|class|exception):: (\w+)", REFERENCE)
    assert sorted(listed) == sorted(vs.__all__)


@pytest.mark.parametrize(
    "make", [vs.cone, lambda: vortex(1, 0.3), lambda: vs.wavefunction(vs.cone(), omega=1)]
)
def test_tab_completion_offers_just_what_the_reference_describes(make):
    thing = make()
    classes = [x for x in type(thing).__mro__ if x.__name__ in vs.__all__]
    documented = set().union(*(described(x, "Attributes") for x in classes))
    for owner in classes:
        documented |= {x.partition(".")[2] for x in CALLS if x.startswith(f"{owner.__name__}.")}
    assert {name for name in dir(thing) if not name.startswith("_")} == documented
    assert all(hasattr(thing, name) for name in documented)


def test_help_shows_no_default_that_a_boson_would_refuse():
    assert not re.search(r"\b[js]: [^=]*= [\d.]", str(inspect.signature(vs.spectrum)))


@pytest.mark.parametrize(
    "call",
    [
        lambda: vs.spectrum(vs.cone(), omega=0),
        lambda: vs.spectrum(vs.cone(), omega=1, observables=["dE_dwall"]),
        lambda: vs.scan(vs.cone(), omega=[0, 1]),
        lambda: vs.phase_shifts(vortex(1, 0.3), energy=8, tol=3e-12),
    ],
)
def test_a_warning_names_the_users_own_line(call):
    with pytest.warns(UserWarning) as warned:
        call()
    assert {(x.filename, x.lineno) for x in warned} == {(__file__, call.__code__.co_firstlineno)}
