"""The list of people follows other writers by reading only what they changed."""

from contextlib import closing

import pytest

import ridgematch as rm
from ridgematch.gallery import roll
from ridgematch.gallery.encryption_key import new_key
from ridgematch.gallery.engine import open_gallery
from ridgematch.gallery.entries import Entries

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")


@pytest.mark.parametrize("store", ["file", pytest.param("postgres", marks=pytest.mark.slow)])
def test_it_follows_every_kind_of_change(store, request, path, templates, monkeypatch):
    place = path if store == "file" else request.getfixturevalue("postgres").new_database()
    key, read, details_at = new_key(), [], Entries.details_at
    monkeypatch.setattr(roll, "_STRIDE", 3)
    monkeypatch.setattr(
        Entries, "details_at", lambda self, rows: read.extend(rows) or details_at(self, rows)
    )
    with rm.Gallery(place, key=key) as writer:
        writer.add_all((stem[:3], one) for stem, one in templates.items() if stem[-1] in "34")
        with closing(open_gallery(place, False, key)) as reader:

            def rows_read():
                read.clear()
                people, _ = reader.people()
                assert {id: [one[:3] for one in own] for id, own in people.items()} == {
                    id: [one[1:] for one in writer.entries(id)] for id in writer.ids()
                }
                return len(read)

            assert (rows_read(), rows_read()) == (12, 0)
            writer.add("new", templates["101_1"])
            writer.rename("102", "renamed")
            assert rows_read() == 3
            writer.join("new", "101")
            writer.remove("103")
            assert rows_read() == 2
            writer.rename("104", "gone")
            writer.remove("gone")
            writer.remove("105")
            writer.add("105", templates["105_1"])
            assert rows_read() == 3
