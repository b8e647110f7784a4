"""What a campaign adds to a catalog: its summary and its volume."""

import shutil

from support import FORMAT_1, answers, latin, sql, stored

from spacefill import Catalog, Design, lookup
from spacefill.pipeline import curating
from spacefill.pipeline.summary import against, summarise
from spacefill.pipeline.volumes import add_volume
from spacefill.store import joining
from spacefill.store.contents import Contents


def made_by(method, design):
    return Design(design.values, design.levels, {"method": method}, design.properties)


def test_a_volume_holds_only_what_a_campaign_improves(tmp_path):
    folder, joined = tmp_path / "volumes", tmp_path / "joined.sqlite"
    folder.mkdir()
    shutil.copyfile(FORMAT_1, folder / "001-first.sqlite")
    poor, good = Design(latin(20, 5), 20), lookup(20, 5)
    ties = [Catalog(FORMAT_1).lookup(12, 2).variant(seed) for seed in range(8)]
    for name, designs, said in (
        ("wider", [poor, *ties], "1 new, 0 improved, 1 unchanged"),
        ("deeper", [good], "0 new, 1 improved"),
    ):
        campaign = stored(
            tmp_path / f"{name}.sqlite", *(made_by("maximin", design) for design in designs)
        )
        assert said in add_volume([campaign], folder, joined)
    assert "no volume" in add_volume([tmp_path / "wider.sqlite"], folder, joined)

    first, *added = joining.volumes(folder)
    assert first.read_bytes() == FORMAT_1.read_bytes()
    assert [sql(volume, "SELECT id FROM designs") for volume in added] == [
        [(poor.id,)],
        [(good.id,)],
    ]
    assert answers(joined) == answers(FORMAT_1) | {(20, 5, 20, "maximin"): good.id}
    assert Catalog(joined).get(poor.id) == poor
    assert Catalog(joined).table().min_dist.notna().all()
    assert curating.verify(Catalog(joined))[1] == []
    assert joining.is_joined(folder, joined)
    added[-1].unlink()
    assert not joining.is_joined(folder, joined)


def test_a_campaign_is_summed_up_against_the_catalog_that_it_improves(tmp_path):
    poor, good = (
        made_by("maximin", design) for design in (Design(latin(20, 5), 20), lookup(20, 5))
    )
    reference = Contents.of(Catalog(stored(tmp_path / "reference.sqlite", poor)))
    changes = curating.merge([stored(tmp_path / "a.sqlite", good)], tmp_path / "out.sqlite")
    assert "1 new, 0 improved" in summarise(changes)
    assert "0 new, 1 improved" in summarise(against(changes, reference))
    assert "0 new, 0 improved, 1 unchanged" in summarise(against(changes, Contents.of(Catalog())))
