"""The commands that list designs and methods."""

from support import FORMAT_1

SMALL = ("--catalog", FORMAT_1)


def test_list_and_methods(cli):
    assert "11-300" in cli("list", *SMALL).out
    assert len(cli("list", 12, 3, *SMALL).out.splitlines()) == 6
    assert "slices" in cli("methods").out
    assert ["osoa" in cli("methods", n, 4).out for n in (27, 28)] == [True, False]
