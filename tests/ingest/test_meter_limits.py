"""Files past the limits are refused quickly and in little memory, and the files beside them load."""

import gzip
import io
import json
import os
import subprocess
import sys
import zipfile

import pytest

from netbill.ingest import limits
from netbill.ingest.meter.reader import read_meter_files
from support.meter_files import flat, nem12

GOOD = nem12(flat("7001000001", "2023-07-01", "2023-07-01", 1)).encode()
HEAD = GOOD.removesuffix(b"900\n")
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (3 << 30, 3 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
from netbill.cli import main
sys.exit(main(sys.argv[1:]))
"""


def _zip(members, method=zipfile.ZIP_DEFLATED):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", method) as files:
        for name, data in members.items():
            files.writestr(name, data)
    return archive.getvalue()


def _bombs():
    nested = GOOD
    for _ in range(limits.NESTING + 1):
        nested = _zip({"inner": nested})
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    blank_lines = gzip.compress(b"\n" * (16 << 20))
    return {
        "nested.zip": (nested, "nested deeper than the limit"),
        "ratio.zip": (_zip({"m.csv": HEAD + bytes(64 << 20)}), "500 times its size"),
        "8GB.gz": (gzip.compress(HEAD) + blank_lines * 512, "500 times its size"),
        "8GB of nothing.gz": (blank_lines * 512, "500 times its size"),
        "line.csv": (HEAD + b"300," + b"1," * (5 << 20), "line is longer than the limit"),
        "laughs.xml": (f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e9;</a>'.encode(), "DOCTYPE or entities"),
        "deep.xml": (b"<a>" * 100_000, "nested deeper than the limit"),
        "channel.csv": (HEAD + b"500,N,,,\n" * limits.CHANNEL_LINES + b"900\n", "under one 200 record"),
        "bzip2.zip": (_zip({"m.csv": GOOD}, zipfile.ZIP_BZIP2), "not zipped with Deflate"),
        "short.gz": (gzip.compress(GOOD)[:-10], "damaged or cut short"),
        "short.zip": (_zip({"m.csv": GOOD})[:-10], "damaged or cut short"),
        "flipped.zip": (_zip({"m.csv": GOOD}, zipfile.ZIP_STORED).replace(b",1,1,", b",7,1,", 1), "damaged"),
    }


@pytest.mark.slow
def test_files_past_the_limits_are_set_aside_under_a_cap_on_memory_and_time(tmp_path, netbill):
    bombs, inbox = _bombs(), tmp_path / "inbox"
    inbox.mkdir()
    for name, (data, _) in bombs.items():
        (inbox / name).write_bytes(data)
    (inbox / "good.csv").write_bytes(GOOD)
    command = [sys.executable, "-c", CAPPED, "load", "inbox", "--network", "evoenergy"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
    assert "Loaded 1 file: 1 channel-day" in done.stdout
    faults = {row["file"]: row["faults"] for row in json.loads(netbill("files", "--format", "json").out)}
    for name, (_, cause) in bombs.items():
        assert cause in faults[f"inbox/{name}"]


def test_a_name_in_an_archive_is_only_a_label(tmp_path, netbill):
    names = ["../../escaped.csv", str(tmp_path / "absolute.csv"), "=cmd\x1b[2J.csv"]
    (tmp_path / "m.zip").write_bytes(_zip(dict.fromkeys(names, GOOD)))
    assert netbill("load", "m.zip", "--network", "evoenergy", "--store", "a/b/store").status == 0
    assert list(tmp_path.rglob("*.csv")) == []
    listed = json.loads(netbill("files", "--store", "a/b/store", "--format", "json").out)
    assert [row["source"] for row in listed] == [f"m.zip!{names[0]}", f"m.zip!{names[1]}", "m.zip!=cmd\\x1b[2J.csv"]


def test_faults_past_the_first_hundred_are_counted(tmp_path):
    (tmp_path / "m.csv").write_text(nem12(flat("7001000001", "2023-01-01", "2023-12-31", "x")))
    faults = read_meter_files([tmp_path / "m.csv"]).faults
    assert (len(faults), faults[-1].cause) == (101, "and 265 more faults")


@pytest.mark.parametrize("mode", [0o700, 0o777])
def test_with_nowhere_else_to_write_the_compiled_scan_is_cached_in_a_private_temporary_folder(tmp_path, mode):
    folder = tmp_path / f"netbill-numba-{os.getuid()}"
    folder.mkdir()
    folder.chmod(mode)
    script = "from netbill.ingest.meter.kernels import compiled; print(compiled().scan.stats.cache_path)"
    # Leaves Numba without the package's folder and the home folder, as if they were read-only.
    settings = {
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_CACHE_DIR": "",
        "TMPDIR": str(tmp_path),
    }
    path = subprocess.check_output([sys.executable, "-c", script], env=os.environ | settings, text=True)
    assert path.startswith(str(folder) if mode == 0o700 else "None")
