"""A cached kernel must never outlive a change to anything that was compiled into it."""

import os
import subprocess
import sys

FILES = {
    "sizes.py": "LEVELS = 3\nOTHER = 1\n",
    "callee.py": (
        "from app.planning.core.compiled import inner\n"
        "from trial.sizes import LEVELS\n"
        "@inner\n"
        "def levels():\n"
        "    return LEVELS\n"
    ),
    "caller.py": (
        "from app.planning.core.compiled import kernel\n"
        "from trial.callee import levels\n"
        "@kernel\n"
        "def doubled():\n"
        "    return 2 * levels()\n"
    ),
}


def test_a_kernel_is_compiled_again_exactly_when_what_it_depends_on_changes(tmp_path):
    (package := tmp_path / "trial").mkdir()
    for name, text in FILES.items():
        (package / name).write_text(text)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
    script = "from trial.caller import doubled; print(doubled(), 'cached' if doubled.stats.cache_hits else 'compiled')"

    def after(name, old, new):
        (package / name).write_text((package / name).read_text().replace(old, new))
        return subprocess.check_output([sys.executable, "-Bc", script], env=environment, text=True).strip()

    assert after("sizes.py", "", "") == "6 compiled"
    assert after("sizes.py", "OTHER = 1", "OTHER = 2") == "6 cached"
    assert after("sizes.py", "LEVELS = 3", "LEVELS = 4") == "8 compiled"
    assert after("callee.py", "return LEVELS", "return LEVELS + 1") == "10 compiled"
