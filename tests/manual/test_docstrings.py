"""Each public call explains its arguments, and has an example that runs."""

import doctest
import inspect

import numpy as np
import pytest

import vortex_spectra as vs


@pytest.mark.parametrize("name", [name for name in vs.__all__ if name.islower()])
def test_a_call_has_its_arguments_and_an_example(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    call = getattr(vs, name)
    assert "Args:" in call.__doc__ or not inspect.signature(call).parameters
    example = doctest.DocTestParser().get_doctest(call.__doc__, {"vs": vs, "np": np}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > failed == 0
