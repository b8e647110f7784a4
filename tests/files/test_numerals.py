"""Numbers as people write them."""

import pytest

from spacefill.files.numerals import parse


@pytest.mark.parametrize(
    ("cell", "decimal", "number"),
    [
        ("12.5%", ".", 0.125),
        ("12,5 %", ",", 0.125),
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1 234,5", ",", 1234.5),
        ("1'234.5", ".", 1234.5),
        ("\N{MINUS SIGN}2.5", ".", -2.5),
        ("1.5D+02", ".", 150),
        ("1,5", ".", None),
        ("1_001", ".", None),
        ("1e999", ".", None),
        ("5 K", ".", None),
    ],
)
def test_the_number_in_a_cell(cell, decimal, number):
    assert parse(cell, decimal) == number
