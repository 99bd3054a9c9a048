"""Builds the page whenever Planwell is packaged or installed from its sources."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PageHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        runpy.run_path(str(Path(self.root, "page", "build.py")))["build"]()
        build_data["artifacts"].append("/app/web/built")
