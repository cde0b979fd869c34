import numpy as np
import pandas as pd
from helpers import METHODS, snakemake


def test_the_smoke_target_meets_the_exact_spectra_with_all_three_solvers(tmp_path):
    snakemake(tmp_path, "smoke")
    for study, a, b in (("flat", 1, 1), ("cone", 0.96, 0.72)):
        levels = pd.read_parquet(tmp_path / "results/studies" / study / "levels.parquet")
        assert len(levels) == 12
        # The paper's closed form at M = 1 and ω = 1/4, for s = ±1 and both branches.
        quanta = np.arange(3) + np.array([0, 1, 0.5 + 0.5 / b, 0.5 + 0.5 / b])[:, None]
        exact = (a * np.sqrt(1 + quanta) * np.array([1, -1, 1, -1])[:, None]).ravel()
        for column in ("energy", "cone_energy", *(f"energy_{method}" for method in METHODS)):
            np.testing.assert_allclose(levels[column], exact, rtol=1e-10)
    assert not (tmp_path / "results/studies/fixed_cone").exists()


def test_a_mistyped_key_on_the_command_line_is_refused_without_a_traceback(tmp_path):
    said = snakemake(tmp_path, "--config", "leakage={treshold: 1e-4}", status=2)
    assert "leakage: unknown key 'treshold'. Did you mean 'threshold'?" in said
    assert "Traceback" not in said
