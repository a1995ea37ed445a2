"""The three hierarchical models in JAGS, at the settings of the CCQM-K160 report."""

import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from string import Template

import numpy as np

from estimators import Result
from estimators.statistics import MAD_TO_SD, mad

FOLDER = Path(__file__).parent
CHAINS = 4
STEPS = 250_000
THINNING = 10


@dataclass(frozen=True)
class JagsFit:
    value: float
    standard_uncertainty: float
    tau: float
    seconds: float  # of processor time


def fit(results: list[Result], method: str) -> JagsFit:
    """All results must be included, and all or none have finite degrees of freedom."""
    x = np.array([result.value for result in results])
    u = np.array([result.standard_uncertainty for result in results])
    centre, scale = np.median(x), np.median(u)
    data = _data((x - centre) / scale, u / scale, [result.dof for result in results])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.bug").write_text(_model(method, "dof" in data))
        (folder / "data.R").write_text(_data_text(data))
        seconds = _run(folder)
        chains = [np.loadtxt(folder / f"CODAchain{n + 1}.txt")[:, 1] for n in range(CHAINS)]
    mu, tau = scale * np.hstack([chain.reshape(2, -1) for chain in chains])
    return JagsFit(centre + mu.mean(), mu.std(), np.median(tau), seconds)


def _model(method: str, finite_dof: bool) -> str:
    return Template((FOLDER / "model.bug").read_text()).substitute(
        effects=(FOLDER / f"{method}.bug").read_text(),
        errors=(FOLDER / "finite-dof.bug").read_text() if finite_dof else "",
    )


def _data(x: np.ndarray, u: np.ndarray, dof: list[float | None]) -> dict[str, object]:
    data = {
        "m": x.size,
        "x": x,
        "mu_centre": x.mean(),
        "mu_scale": x.std(ddof=1) / np.sqrt(3),
        "tau_median": MAD_TO_SD * mad(x),
    }
    if dof[0] is None:
        return data | {"sigma": u}
    return data | {"u2": u**2, "dof": dof, "sigma_median": np.median(u)}


def _data_text(data: dict[str, object]) -> str:
    return "".join(
        f"{name} <- c({', '.join(map(str, np.ravel(values)))})\n" for name, values in data.items()
    )


def _run(folder: Path) -> float:
    script = ["model in model.bug", "data in data.R", f"compile, nchains({CHAINS})"]
    for chain in range(1, CHAINS + 1):
        start = f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain}\ntau <- 1\n'
        (folder / f"start{chain}.R").write_text(start)
        script.append(f"parameters in start{chain}.R, chain({chain})")
    script += ["initialize", f"update {STEPS // 2}"]
    script += [f"monitor {name}, thin({THINNING})" for name in ("mu", "tau")]
    script += [f"update {STEPS // 2}", "coda *", "exit"]
    (folder / "script").write_text("\n".join(script) + "\n")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
