import json

from helpers import ROOT

from vortex_spectra.studies.config.load import load_settings

DEFAULTS = ROOT / "config" / "config.yaml"


def test_the_heading_and_the_spellings_survive_a_second_validation():
    study = {
        "background": {"kind": "cone", "b": {"from": "1/3", "to": "0.9", "count": "3"}},
        "oscillator": {
            "omega": "0.5",
            "vector": {"formula": "k*r", "k": ["sqrt(2)", "1e-3", "pi"]},
        },
        "claims": [{"rows": {"k": "pi"}, "statement": "energy > 0"}],
    }
    heading = {"title": "Check of <a> paper", "reference": "Journal 12 (2026) 345"}
    settings = load_settings(DEFAULTS, heading | {"paper": "false", "studies": {"mine": study}})
    assert heading.items() <= settings.items()
    assert settings["spellings"] == {"mine": {"b": ["1/3"], "k": ["sqrt(2)", "pi"]}}
    assert load_settings(DEFAULTS, json.loads(json.dumps(settings))) == settings
