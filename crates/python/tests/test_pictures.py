import os
import resource
import stat
from pathlib import Path

import pytest

import poreflux

CONTENT = b"\x89PNG" + bytes(4096)
PICTURE = poreflux.Picture(lambda as_svg: CONTENT)


@pytest.fixture
def old():
    Path("out").mkdir()
    path = Path("out/picture.png")
    path.write_bytes(b"old")
    return path


def test_a_save_that_fails_keeps_the_old_file_and_leaves_no_other(old):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    for path in (old, old.with_name("new.png")):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1024, limits[1]))
        try:
            with pytest.raises(OSError, match="too large") as failure:
                PICTURE.save(path)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert (os.listdir("out"), old.read_bytes()) == ([old.name], b"old")
        assert failure.value.filename == str(path)


def test_ctrl_c_in_a_save_keeps_the_old_file_and_leaves_no_other(old, monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        PICTURE.save(old)
    assert (os.listdir("out"), old.read_bytes()) == ([old.name], b"old")


def test_a_save_follows_a_link_and_keeps_the_permissions(old):
    old.chmod(0o640)
    link = Path("link.png")
    link.symlink_to(old)
    PICTURE.save(link)
    assert link.is_symlink() and old.read_bytes() == CONTENT
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


def test_a_pipe_is_written_through():
    os.mkfifo("pipe.png")
    with open(os.open("pipe.png", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        PICTURE.save("pipe.png")
        assert reader.read() == CONTENT


def test_a_missing_folder_is_told_by_the_pictures_name():
    with pytest.raises(FileNotFoundError, match="nowhere/picture.png"):
        PICTURE.save("nowhere/picture.png")


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anything")
def test_the_files_own_permission_decides_and_not_its_folders(old):
    old.chmod(0o444)
    with pytest.raises(PermissionError):
        PICTURE.save(old)
    assert old.read_bytes() == b"old"
    old.chmod(0o644)
    old.parent.chmod(0o555)
    PICTURE.save(old)
    old.parent.chmod(0o755)
    assert old.read_bytes() == CONTENT
