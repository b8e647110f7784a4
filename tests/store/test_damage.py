"""A damaged SQLite catalog is refused, with the cause."""

import pytest
from support import sql


def test_verify_finds_a_damaged_index(small_catalog, cli):
    [(page,)] = sql(small_catalog, "SELECT rootpage FROM sqlite_master WHERE name LIKE '%by_size'")
    [(page_size,)] = sql(small_catalog, "PRAGMA page_size")
    data = bytearray(small_catalog.read_bytes())
    data[page * page_size - 1] ^= 1  # the last byte of an entry
    small_catalog.write_bytes(data)
    assert sql(small_catalog, "PRAGMA quick_check") == [("ok",)]
    outcome = cli("verify", small_catalog)
    assert outcome.failed
    assert "index designs_by_size" in outcome.err


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.unlink(), "No such file"),
        (lambda path: path.write_text("n,p\n"), "not a spacefill catalog"),
        (lambda path: path.write_bytes(b""), "not a spacefill catalog"),
        (lambda path: path.write_bytes(path.read_bytes()[:-5000]), "cut off"),
        (lambda path: sql(path, "PRAGMA user_version = 3"), "format 3, which is newer"),
        (lambda path: sql(path, "DROP TABLE best"), "no such table"),
        (
            lambda path: sql(path, "CREATE TRIGGER t AFTER INSERT ON best BEGIN SELECT 1; END"),
            "is not run",
        ),
        (lambda path: sql(path, "UPDATE designs SET n = 1000000000"), "past the limit"),
        (
            lambda path: sql(path, "UPDATE designs SET packed = zeroblob(length(packed))"),
            "do not match its id",
        ),
    ],
)
def test_a_damaged_catalog_is_named_as_such(small_catalog, cli, damage, message):
    damage(small_catalog)
    outcome = cli("get", 12, 3, "--catalog", small_catalog)
    assert outcome.failed
    assert message in outcome.err
