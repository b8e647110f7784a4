"""Factors in tables: a factor to a line, to a column, or as SALib lists them."""

from datetime import date

import pytest

from spacefill import Space, Step, Weighted

pytestmark = pytest.mark.filterwarnings("error")


def test_two_listed_values_are_not_one_decimal_number(tmp_path):
    (tmp_path / "f.csv").write_text('name,low,high,values\nv,,,"1,2"\nt,1,5,')
    assert Space.read(tmp_path / "f.csv") == Space({"v": [1, 2], "t": (1, 5)})


SPRING = (date(2024, 3, 1), date(2024, 5, 31))
SOIL = Weighted({"sand": 1, "clay": 3})


@pytest.mark.parametrize(
    "text",
    [
        "a 2 4\nb 10.5 30",
        "# From SALib\na,2,4,first\nb,10.5,30,second,unif",
        "a,b\n2,10.5\n4,30",
        "a,b,Notes\n2,10.5,ask\n4,30,ask",
        "Ranges\na;b\n2;10,5\n4;30",
        "name,a,b\nlow,2,10.5\nhigh,4,30\nunit,K,m",
        "bound,a,b\nlo,2,10.5\nhi,4,30",
        ",a,b\nmin,2,10.5\nmax,4,30",
        "Parameter,Lower bound,Upper bound,Remarks\na,2,4,first\nb,10.5,30,",
        "name,distribution,min,max\na,uniform,2,4\nb,uniform,10.5,30",
    ],
)
def test_layouts_of_a_table(text, read):
    assert read(text, "f.txt") == Space({"a": (2, 4), "b": (10.5, 30)})


def test_all_kinds_in_a_table(read):
    text = """name,type,low,high,step,values,weights,value
gap,,0.2,0.8,0.05
soil,,,,,sand|clay,1|3
sown,,2024-03-01,2024-05-31
g,,,,,,,9.81"""
    expected = {"gap": Step(0.2, 0.8, 0.05), "soil": SOIL, "sown": SPRING, "g": 9.81}
    assert read(text, "f.csv") == Space(expected)
    text = "solver,t,v,g\ncg,300,1,9.81\nlu,400,2\n,,4"
    expected = {"solver": ["cg", "lu"], "t": (300, 400), "v": [1, 2, 4], "g": 9.81}
    assert read(text, "f.csv") == Space(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Größe,von,bis\na,0,1\nb,2,3", "needs a header"),
        ("temp,p\nK,bar\n300,1\n400,5", "Take out any units"),
        ("Input,Options\nsolver,cg|lu\ntemp,300-400", "neither a range nor a plain list"),
        ("a,b\n#DIV/0!,1\n4,5", "neither a range nor a plain list"),
        ("a,b\n,1\n4,5", "neither a range nor a plain list"),
        ("x 5 2 norm", "the fourth cell is a group"),
        ("x 0 1 0.1", "the fourth cell is a group"),
        ("x 5 2 g nrom", "Did you mean 'norm'"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(text, message, read):
    with pytest.raises(ValueError, match=message):
        read(text, "f.txt")
