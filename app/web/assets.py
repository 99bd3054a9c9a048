"""The files that the page and the report are made of. None comes from the network."""

from importlib import util
from pathlib import Path

BUILT = Path(__file__).with_name("built")
"""Made from `page/src` by `page/build.py`, which runs when Planwell is packaged or installed."""


def plotly_script() -> Path:
    """Found without importing Plotly, whose Python is not used."""
    spec = util.find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("The package plotly is not installed.")
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"
