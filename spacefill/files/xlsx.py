"""Look over an xlsx file before openpyxl does, which believes all that it finds there."""

import io
import re
import zipfile
from pathlib import Path

from spacefill._utils.warning import warn
from spacefill.files.cells import check_extent, or_damaged

# Each row is padded out to its last cell, and a cell with a format alone may be the 16,384th.
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)')
# A formula, and its saved value.
_FORMULA = re.compile(rb"(</f>|<f [^<>]*/>)\s*(?:<v>([^<]*)</v>)?")
_TO_BE_COMPUTED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_EMPTY_TEXT = re.compile(rb't="str"[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v></v>|<v ?/>)')


def _is_a_sheet(name: str) -> bool:
    return name.startswith("xl/worksheets/") and name.endswith(".xml")


def _without_placeholders(
    sheets: dict[str, bytes], to_be_computed: bool, path: Path
) -> dict[str, bytes]:
    """The sheets without the values of formulas that were never computed, with a warning.

    Programs that write formulas do not compute them. They save no value, or else 0.
    """
    saved = [value for xml in sheets.values() for _, value in _FORMULA.findall(xml)]
    empty_texts = sum(len(_EMPTY_TEXT.findall(xml)) for xml in sheets.values())
    all_zero = b"0" in saved and set(saved) <= {b"0", b""}
    advice = "Recalculate and save it in a spreadsheet."
    if (all_zero and to_be_computed) or saved.count(b"") > empty_texts:
        warn(f"{path} has formulas with no saved value, which count as empty. {advice}")
    elif all_zero or (to_be_computed and b"0" in saved):
        warn(f"{path} has formulas saved as 0. If they were never computed: {advice}")
    if all_zero and to_be_computed:
        return {name: _FORMULA.sub(rb"\1", xml) for name, xml in sheets.items()}
    return sheets


def prepared(archive: zipfile.ZipFile, path: Path) -> tuple[io.BytesIO, bool]:
    """The file without its empty cells and false values, and whether it has formulas."""
    with or_damaged(path, "a workbook"):
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheets = {name: parts.pop(name) for name in list(parts) if _is_a_sheet(name)}
    for name, xml in sheets.items():
        filled = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", xml))
        check_extent(path, lines=filled.count(b"</row>"), cells=filled.count(b"</c>"))
        sheets[name] = filled
    has_formulas = any(b"</f>" in xml for xml in sheets.values())
    if has_formulas:
        to_be_computed = bool(_TO_BE_COMPUTED.search(parts.get("xl/workbook.xml", b"")))
        sheets = _without_placeholders(sheets, to_be_computed, path)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for name, content in (parts | sheets).items():
            copy.writestr(name, content)
    return file, has_formulas
