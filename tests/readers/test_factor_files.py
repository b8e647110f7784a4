"""The files that describe factors."""

import math
from datetime import date

import numpy as np
import openpyxl
import pytest
from scipy import stats
from support import latin

from spacefill import Design, Integer, Log, Space, Step, Weighted, lookup

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def from_text(text, name="f.yaml"):
        (tmp_path / name).write_text(text)
        return Space.read(tmp_path / name)

    return from_text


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


def test_two_listed_values_are_not_one_decimal_number(tmp_path):
    (tmp_path / "f.csv").write_text('name,low,high,values\nv,,,"1,2"\nt,1,5,')
    assert Space.read(tmp_path / "f.csv") == Space({"v": [1, 2], "t": (1, 5)})


SPRING = (date(2024, 3, 1), date(2024, 5, 31))
SOIL = Weighted({"sand": 1, "clay": 3})


@pytest.mark.parametrize(
    ("entry", "factor"),
    [
        ("{low: 0.2, high: 0.8, step: 0.05}", Step(0.2, 0.8, 0.05)),
        ("{integer: [0, 100], step: 5}", Step(0, 100, 5)),
        ("{log: {min: 1, max: 9}}", Log(1, 9)),
        ("{values: [sand, clay], weights: [1, 3]}", SOIL),
        ("{weights: {sand: 1, clay: 3}}", SOIL),
        ("[2024-03-01, 2024-05-31]", SPRING),
        ("{from: 1.3.2024, to: 31.5.2024}", SPRING),
        ("{uniform: {low: 300, high: 400}}", (300, 400)),
        ("{values: [1, 2]}", [1, 2]),
        ("9.81", 9.81),
        ("[9.81]", 9.81),
        ("[9.81, 9.81]", 9.81),
        ("{fixed: 9.81}", 9.81),
        ("steel", "steel"),
    ],
)
def test_kinds_in_yaml(entry, factor, read):
    assert read(f"x: {entry}") == read(f"factors: {{x: {entry}}}") == Space({"x": factor})


def values(space, n=5):
    return lookup(n, 1).scale(space).iloc[:, 0].to_numpy()


@pytest.mark.parametrize(
    ("entry", "law"),
    [
        ("{normal: {mean: 5, sd: 2}}", stats.norm(5, 2)),
        ("{norm: [5, 2]}", stats.norm(5, 2)),
        ("{type: normal, mean: 5, std: 2, low: 4}", stats.truncnorm(-0.5, math.inf, 5, 2)),
        ("{truncnorm: {mean: 5, sd: 1, low: 2, high: 8}}", stats.truncnorm(-3, 3, 5, 1)),
        ("{triangular: {low: 2, mode: 4, high: 10}}", stats.triang(0.25, 2, 8)),
        ("{lognormal: {log_mean: 1, log_sd: 0.25}}", stats.lognorm(0.25, scale=math.e)),
        ("{uniform: [0, 4]}", stats.uniform(0, 4)),
        ("{uniform: {loc: 3, scale: 4}}", stats.uniform(3, 4)),
        ("{beta: [2, 5]}", stats.beta(2, 5)),
        ("{randint: {low: 1, high: 6}}", stats.randint(1, 6)),
    ],
)
def test_distributions(entry, law, read):
    assert values(read(f"x: {entry}")) == pytest.approx(law.ppf([0.1, 0.3, 0.5, 0.7, 0.9]))


def test_a_lognormal_takes_the_mean_of_its_values_and_says_so(read):
    space = read("x: {lognormal: {mean: 10, sd: 3}}")
    sample = values(space, 10_000)
    assert (sample.mean(), sample.std()) == pytest.approx((10, 3), rel=1e-3)
    assert "values, not their logarithms, have mean 10" in str(space)


@pytest.mark.parametrize(
    ("entry", "message", "median"),
    [
        ("{uniform: [300, 400]}", "300 to 700.*{uniform: {low: 300, high: 400}}", 500),
        ("{truncnorm: [2, 8, 5, 1]}", "7 to 13.*mean, sd, low, high", 7.2776),
        ("{lognorm: [1, 0.25]}", "median 1.25.*log_mean", 1.25),
        ("{expon: [2]}", "2 to inf.*loc=2", 2.6931),
        ("{randint: [1, 6]}", "1 to 5", 3),
    ],
)
def test_a_list_keeps_scipys_meaning_and_warns(entry, message, median, read):
    with pytest.warns(UserWarning, match=f"factor 'x'.*{message}"):
        assert values(read(f"x: {entry}"))[2] == pytest.approx(median, abs=1e-4)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("300-400", "neither a number nor a list"),
        ("(300, 400)", "neither a number nor a list"),
        ("1e-4, 1", "neither a number nor a list"),
        ("cg, gmres", "neither a number nor a list"),
        ("[2024-02-01, 2024-02-30]", "must be numbers or dates"),
        ("{low: 300 K, high: 400 K}", "must be numbers or dates"),
        ("{values: [[64, 64], [128]]}", "cannot be lists"),
        ("", "it is empty"),
        ("{normal: {mean: 5}}", "by name: mean, sd"),
        ("{normal: {mu: 5, sigma: 1}}", "loc, scale; or mean, sd"),
        ("{normal: {mean: 5, sd: -1}}", "sd must be above zero"),
        ("{triangular: [0, 5, 10]}", "by name: low, mode, high"),
        ("{triangular: {low: 0, mode: 11, high: 10}}", "must lie between"),
        ("{low: 0, high: 1, mean: 0.3}", "mean cannot go with"),
        ("{low: 0, high: 1, stp: 0.1}", "Did you mean 'step'"),
        ("{log: [1, 9], step: 1}", "cannot go with this log range"),
        ("{values: [a, b], weights: [1]}", "2 weights"),
        ("{values: [a, a], weights: [1, 2]}", "distinct"),
        ("{low: 1/3/2024, high: 5/6/2024}", "day or the month first"),
    ],
)
def test_a_bad_entry_says_what_is_wrong(entry, message, read):
    with pytest.raises(ValueError, match=f"factor 'x'.*{message}"):
        read(f"x: {entry}")


def test_factors_may_be_called_constraints_or_factors(read):
    assert read("factors: {integer: [1, 3]}\nconstraints: ['<5', '>5']") == Space(
        {"factors": Integer(1, 3), "constraints": ["<5", ">5"]}
    )
    with pytest.raises(ValueError, match="Did you mean 'constraints'"):
        read("factors: {a: [0, 1]}\nconstrains: [a < 1]")


@pytest.mark.parametrize(
    "rules",
    [
        "['a + b <= 1']",
        "a == b",
        "[a > 0, b > a]",
        "[a =< b]",
        "{first: a < b}",
        "|\n    a < b\n    -a < 0",
    ],
)
def test_rules_are_never_taken_for_a_factor(rules, read):
    space = read(f"a: [0, 1]\nb: [0, 1]\nconstraints: {rules}")
    assert (list(space), bool(space.constraints)) == (["a", "b"], True)
    for key in ("constrains", "subject_to"):
        with pytest.raises(ValueError, match="looks like rules"):
            read(f"a: [0, 1]\nb: [0, 1]\n{key}: {rules}")
    with pytest.raises(ValueError, match="looks like rules"):
        read(f"factors:\n  a: [0, 1]\n  b: [0, 1]\n  constraints: {rules}")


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
    ("line", "law"),
    [
        ("x 5 2 g norm", stats.norm(5, 2)),
        ("x 1 0.25 NA lognorm", stats.lognorm(0.25, scale=math.e)),
        ("x 8 0.25 g triang", stats.triang(0.25, 0, 8)),
        ("x 1 100 g logunif", stats.loguniform(1, 100)),
    ],
)
def test_salibs_distributions_keep_their_meaning(line, law, read):
    assert values(read(line, "f.txt")) == pytest.approx(law.ppf([0.1, 0.3, 0.5, 0.7, 0.9]))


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
