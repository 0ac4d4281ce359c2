import zipfile
from contextlib import ExitStack
from datetime import date

import pytest
from replica import make_zip

from hurstwatch.base.months import find_vintage, is_reissue
from hurstwatch.sources import folders as sources
from hurstwatch.sources.errors import SourceError
from hurstwatch.sources.folders import list_path
from hurstwatch.tables.errors import FormatError


@pytest.fixture
def resources():
    with ExitStack() as stack:
        yield stack


@pytest.mark.parametrize(
    "name",
    [
        *("2024-03.csv", "2024-03-md.csv", "2024-03-MD.csv", "2024-rev-03-md.csv", "FRED-MD_2024m03.csv"),
        *("FRED-MD-2024m3.csv", "fred-md_2024M03.CSV", "2024-3.csv", "2024-03-MD (1).csv"),
    ],
)
def test_every_style_of_name(name):
    assert find_vintage(name) == date(2024, 3, 1)
    assert is_reissue(name) == ("rev" in name)


@pytest.mark.parametrize("name", ["current.csv", "2024-13.csv", "saved-2024-03-17.csv", "1959-01_to_2024-02.csv"])
def test_names_that_give_no_vintage(name):
    assert find_vintage(name) is None


def test_a_folder_offers_its_tables_subfolders_and_zips(tmp_path, resources):
    (tmp_path / "old").mkdir()
    for name in ("2020-01.csv", "old/2019-01.CSV", "notes.txt", "._2020-01.csv", "paper.pdf"):
        (tmp_path / name).write_text(name)
    (tmp_path / "all.zip").write_bytes(make_zip({"x/2018-01.csv": "inner", "__MACOSX/x/2018-01.csv": "", "a.pdf": ""}))
    files = list_path(tmp_path, resources)
    assert {file.vintage.year: read() for file, read in files.items()} == {
        2018: b"inner",
        2019: b"old/2019-01.CSV",
        2020: b"2020-01.csv",
    }


def test_a_members_name_writes_nothing(tmp_path, resources):
    (tmp_path / "in").mkdir()
    path = tmp_path / "in" / "a.zip"
    path.write_bytes(make_zip({"../2020-01.csv": "a", f"{tmp_path}/2020-02.csv": "b"}))
    assert [read() for read in list_path(path, resources).values()] == [b"a", b"b"]
    assert sorted(tmp_path.rglob("*")) == [path.parent, path]


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_a_name_that_a_zip_holds_twice_gives_two_files_the_newer_last(tmp_path, resources):
    path = tmp_path / "a.zip"
    for text in ("older", "newer"):
        with zipfile.ZipFile(path, "a") as archive:
            archive.writestr("2020-01.csv", text)
    assert [(file.origin, read()) for file, read in list_path(path, resources).items()] == [
        (f"{path}!2020-01.csv at byte 0", b"older"),
        (f"{path}!2020-01.csv", b"newer"),
    ]


def test_zip_limits_are_read_from_its_directory(tmp_path, resources):
    path = tmp_path / "a.zip"
    path.write_bytes(make_zip({f"{index}.csv": "" for index in range(sources.MAX_ZIP_MEMBERS + 1)}))
    with pytest.raises(SourceError, match="limits are 5,000 members and 4 GiB"):
        list_path(path, resources)

    def claim(size):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("2020-01.csv", "a")
            archive.filelist[0].file_size = size
        (read,) = list_path(path, resources).values()
        return read()

    with pytest.raises(SourceError, match=r"unpack to 5\.0 GiB"):
        claim(5 * 2**30)
    with pytest.raises(FormatError, match="limit of 100 MiB"):
        claim(2**30)


def test_a_source_with_nothing_says_so(tmp_path, resources):
    with pytest.raises(SourceError, match="holds no vintage"):
        list_path(tmp_path, resources)
    with pytest.raises(SourceError, match="does not exist"):
        list_path(tmp_path / "absent", resources)
    (tmp_path / "a.zip").write_bytes(make_zip({"2020-01.csv": "a"})[:-30])
    with pytest.raises(SourceError, match="cut off"):
        list_path(tmp_path / "a.zip", resources)


def test_linked_folders_are_searched_once(tmp_path, resources):
    top, elsewhere = tmp_path / "top", tmp_path / "elsewhere"
    for path in (top / "real/2020-01.csv", elsewhere / "2020-02.csv", tmp_path / "beside/2020-03.csv"):
        path.parent.mkdir(parents=True)
        path.write_text("a")
    links = {"a": top / "real", "b": elsewhere, "c": elsewhere, "up": tmp_path, "self": top / "self", "real/loop": top}
    for name, target in links.items():
        (top / name).symlink_to(target)
    (top / "2020-01.csv").symlink_to(top / "real/2020-01.csv")
    (elsewhere / "back").symlink_to(top)
    origins = [file.origin for file in list_path(top, resources)]
    assert origins == [str(top / "b/2020-02.csv"), str(top / "real/2020-01.csv")]


def write_claims(path, names, size, packed):
    """A ZIP whose directory gives these sizes: the limits must hold before anything is unpacked."""
    with zipfile.ZipFile(path, "w") as archive:
        for name in names:
            archive.writestr(name, "a")
            archive.filelist[-1].file_size, archive.filelist[-1].compress_size = int(size), int(packed)
    return path


DATED = [f"{year}-{month:02}.csv" for year in range(1990, 2040) for month in range(1, 13)]
UNDATED = [f"table{index}.csv" for index in range(600)]


@pytest.mark.parametrize(
    ("names", "size", "packed", "limit"),
    [
        (UNDATED[:40], 99e6, 45e4, "100 MiB"),
        (DATED[:40], 99e6, 45e4, "100 MiB"),
        (DATED[:9], 99e6, 3e7, "100 MiB"),
        (DATED, 5e6, 5e3, "100 MiB"),
        (UNDATED, 1e6, 2e5, "400 MiB"),
    ],
)
def test_a_zip_that_stands_for_far_more_than_vintages_is_refused(tmp_path, resources, names, size, packed, limit):
    with pytest.raises(SourceError, match=f"the limit is {limit}"):
        list_path(write_claims(tmp_path / "a.zip", names, size, packed), resources)


def test_a_folders_zips_share_the_limit_and_spoil_no_other(tmp_path, resources):
    for name in "abc":
        write_claims(tmp_path / f"{name}.zip", ["table.csv"], 99e6, 45e4)
    write_claims(tmp_path / "vintages.zip", DATED, 1.5e6, 2e5)
    files = list_path(tmp_path, resources)
    first, second, third, *vintages = files
    assert (first.file_name, len(vintages)) == ("table.csv", len(DATED))
    for refused in (second, third):
        with pytest.raises(SourceError, match="the limit is 100 MiB"):
            files[refused]()
