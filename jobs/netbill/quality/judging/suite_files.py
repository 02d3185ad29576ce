"""Finds the suite of each table: the bundled file, or the user's own in its place."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import PurePosixPath

from netbill.model.errors import Fault, InputError
from netbill.quality.judging.evidence import SuiteFile, check_name
from netbill.resources import bundled
from netbill.storage.folder import Folder, LocalFolder, open_folder


def bundled_suites() -> dict[str, SuiteFile]:
    paths = sorted(bundled("expectations").glob("*.json"))
    return {path.stem: SuiteFile(str(path), path.read_text(encoding="utf-8")) for path in paths}


def own_suites(url: str) -> dict[str, SuiteFile]:
    """Return the suites in the user's folder, by table; none if there is no such setting."""
    if not url:
        return {}
    folder, tables = open_folder(url), bundled_suites().keys()
    files = [PurePosixPath(file.name) for file in folder.list()]
    if not files and not (isinstance(folder, LocalFolder) and folder.path.is_dir()):
        cause = "no such folder of suites; fill it with `netbill check --write-suites`, or change the setting `suites`"
        raise InputError(Fault(folder.url, None, cause))
    meant = [
        file
        for file in files
        if len(file.parts) == 1 and file.name[0] != "." and (file.suffix.lower() == ".json" or file.stem in tables)
    ]
    if strays := [file.name for file in meant if file.suffix != ".json" or file.stem not in tables]:
        cause = f"named for no table; a suite is one of {', '.join(f'{name}.json' for name in tables)}"
        raise InputError(Fault(folder.locate(name), None, cause) for name in strays)
    return {file.stem: _read(folder, file.name) for file in meant}


def _read(folder: Folder, name: str) -> SuiteFile:
    place = folder.locate(name)
    try:
        text = folder.read(name).decode("utf-8-sig")
        json.loads(text)
    except UnicodeDecodeError as error:
        raise InputError(Fault(place, None, "not a usable suite: save it as UTF-8")) from error
    except json.JSONDecodeError as error:
        raise InputError(Fault(place, error.lineno, f"not a usable suite ({error.msg})")) from error
    return SuiteFile(place, text, own=True)


def digests(suites: Mapping[str, SuiteFile]) -> dict[str, str]:
    return {name: hashlib.sha256(suite.text.encode()).hexdigest() for name, suite in suites.items()}


def check_names(suite: SuiteFile) -> list[str]:
    """Return the name of each check in a bundled suite, once."""
    found = json.loads(suite.text)["expectations"]
    return list(dict.fromkeys(check_name(one["type"], one["kwargs"], one.get("meta", {})) for one in found))


def write_suites(folder: Folder) -> dict[str, bool]:
    """Copy the bundled suites to a folder. Return whether each file was written: one that is there is left alone."""
    files = {f"{name}.json": suite.text.encode() for name, suite in bundled_suites().items()}
    return {name: folder.create(name, data) for name, data in files.items()}
