"""The build hook: a package holds the catalog as one file, which git holds as volumes."""

import runpy
import shutil
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JoinVolumes(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        self.scratch = Path(tempfile.mkdtemp())
        target = (root / "catalog" if version == "editable" else self.scratch) / "spacefill.sqlite"
        join = runpy.run_path(str(root / "spacefill" / "store" / "joining.py"))["join"]
        join(root / "catalog" / "volumes", target)
        if version != "editable":
            build_data["force_include"][str(target)] = "spacefill/shipped/catalog/spacefill.sqlite"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self.scratch)
