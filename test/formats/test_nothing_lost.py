import os

import pytest
from support.files import save, save_map

from swarm_planner import InputError, load_world
from swarm_planner.files import files_read, refuse_overwrite, write_whole


@pytest.mark.parametrize(("failure", "seen"), [(KeyboardInterrupt(),) * 2, (OSError(28, "No space"), InputError())])
def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, failure, seen):
    file = save(tmp_path / "out.csv", "old")
    with pytest.raises(type(seen)), write_whole(file) as draft:
        draft.write_text("half")
        raise failure
    assert (file.read_text(), list(tmp_path.iterdir())) == ("old", [file])


def test_a_new_file_appears_only_when_whole_and_with_its_folder(tmp_path):
    file = tmp_path / "new" / "out.csv"
    with write_whole(file) as draft:
        draft.write_text("whole")
        assert not file.exists()
    assert (file.read_text(), list(file.parent.iterdir())) == ("whole", [file])


def test_writing_keeps_a_link_and_its_files_permissions(tmp_path):
    file, link = save(tmp_path / "out.csv", "old"), tmp_path / "latest.csv"
    file.chmod(0o640)
    link.symlink_to(file)
    with write_whole(link) as draft:
        draft.write_text("new")
    assert (link.is_symlink(), file.read_text(), file.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_what_is_not_a_file_is_not_replaced_by_one(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="cannot be written"), write_whole(tmp_path / "pipe"):
        pass
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize("output", ["map.yaml", "map.pgm", "sub/../map.pgm", "soft.png", "hard.png"])
def test_an_input_is_refused_as_an_output_under_any_name(tmp_path, output):
    with files_read() as inputs:
        load_world(save_map(tmp_path))
    (tmp_path / "soft.png").symlink_to("map.pgm")
    os.link(tmp_path / "map.pgm", tmp_path / "hard.png")
    with pytest.raises(InputError, match="is an input"):
        refuse_overwrite(tmp_path / output, *inputs)


def test_an_output_that_cannot_be_written_is_refused_before_the_work(tmp_path):
    with pytest.raises(InputError, match="is not a folder"):
        refuse_overwrite(save(tmp_path / "file", "") / "out.png")
