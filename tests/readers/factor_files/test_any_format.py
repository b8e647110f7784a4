"""What holds for a factor file in any format."""

import numpy as np
import openpyxl
import pytest
from scipy import stats
from support import latin

from spacefill import Design, Integer, Log, Space

pytestmark = pytest.mark.filterwarnings("error")


ROWS = [
    ["name", "type", "low", "high", "values"],
    ["temp", "range", 300, 400.5, ""],
    ["rate", "log", 1e-4, 1, ""],
    ["layers", "integer", 1, 8, ""],
    ["cooled", "list", "", "", "no|yes"],
    ["load", "norm", "", "", "5|1.5"],
]
YAML = """
temp: [300, 400.5]
rate: {log: [1e-4, 1]}
layers: {type: integer, low: 1, high: 8}
cooled: [no, yes]
load: {norm: {loc: 5, scale: 1.5}}
"""


@pytest.mark.parametrize("name", ["f.yaml", "f.csv", "german.csv", "f.xlsx"])
def test_every_kind_of_file_gives_the_same_sheet(name, tmp_path):
    path = tmp_path / name
    if name == "f.xlsx":
        book = openpyxl.Workbook()
        for row in [["My factors"], [], *ROWS]:
            book.active.append(row)
        book.save(path)
    elif name == "german.csv":
        path.write_text(
            "\r\n".join(";".join(map(str, row)) for row in ROWS).replace(".", ","), "utf-16"
        )
    else:
        path.write_text(
            YAML if name == "f.yaml" else "\n".join(",".join(map(str, row)) for row in ROWS)
        )
    design = Design(latin(8, 5), 8)
    factors = {
        "temp": (300, 400.5),
        "rate": Log(1e-4, 1),
        "layers": Integer(1, 8),
        "cooled": ["no", "yes"],
        "load": stats.norm(5, 1.5),
    }
    assert np.array_equal(design.scale(Space.read(path)), design.scale(factors))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("f.yaml", "a: [0, 1]\na: [1, 2]", "line 2.*given twice"),
        ("f.yaml", "a: {lgo: [1, 2]}", "factor 'a'.*'log'"),
        ("f.yaml", "a: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("f.csv", "name,low,high\na,1,2\nb,1", "line 3, factor 'b'"),
        ("f.csv", "a,b,c", "needs a header"),
        ("f.csv", "name,typ,low,high\nv,log,1,5", "Did you mean 'type'"),
        ("f.csv", "name,type,scale,low,high\nv,integer,linear,1,8", "two columns"),
        ("f.csv", "name,low,high,levels\nv,300,400,5", "both bounds and values"),
        ("f.csv", "name,type\nv,normal", "needs its parameters"),
        ("f.csv", "name,type,low,high\na,log,1,2\nTotal,,1,2", "line 3, looks like a total"),
    ],
)
def test_a_bad_file_names_the_place(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match=message):
        Space.read(tmp_path / name)


def test_a_guessed_code_page_is_pointed_out(tmp_path):
    (tmp_path / "f.csv").write_text("name,low,high\n" + "щит,1,2", "cp1251")
    with pytest.warns(UserWarning, match="`encoding`"):
        Space.read(tmp_path / "f.csv")
    assert list(Space.read(tmp_path / "f.csv", encoding="cp1251")) == ["щит"]
