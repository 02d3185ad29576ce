"""A controller's own suites take the place of the bundled ones, and the verdict says so."""

import json
from pathlib import Path

import pytest

from netbill.billing.check import check
from netbill.ledger.drafts import verdict_on
from netbill.model.tables.billing import DRAFT_LINES
from netbill.quality.reconcile import JUDGED
from netbill.storage.folder import open_folder
from netbill.upkeep.settings import change_settings
from support.billing import Network
from support.meter_files import flat, nem12

HOME, SILENT = "7003000001", "7003000002"


class Desk:
    """A draft of July with one of its two sites held, and a folder of suites."""

    def __init__(self, folder, netbill):
        network = Network(folder)
        network.site(HOME, "010")
        network.site(SILENT, "010")
        network.load(nem12(flat(HOME, "2023-07-01", "2023-07-31", 1)))
        self.store, self.folder = network.store, folder / "suites"
        self.folder.mkdir()
        change_settings(self.store, {"suites": str(self.folder)})
        self.draft = network.rate("2023-07")
        self.netbill = lambda *words: netbill(*words, "--store", network.url)

    def write(self, table, *expectations):
        (self.folder / f"{table}.json").write_text(json.dumps({"name": table, "expectations": expectations}))

    def check(self):
        return check(self.store, self.draft, max_held=50)


@pytest.fixture
def desk(tmp_path, netbill):
    return Desk(tmp_path, netbill)


def expect(kind, more=None, **kwargs):
    return {"type": f"expect_{kind}", "kwargs": kwargs, **(more or {})}


def test_a_bound_changed_in_a_copy_of_the_bundled_suites_decides(desk, netbill):
    assert netbill("check", "--write-suites", desk.folder).status == 0
    assert {path.stem for path in desk.folder.iterdir()} == set(JUDGED)
    assert "which is 50% where the limit is 5%" in desk.netbill("check", "2023-07").out
    holds = desk.folder / "holds.json"
    suite = json.loads(holds.read_text())
    suite["expectations"][-1]["kwargs"]["max_value"] = 50
    holds.write_text(json.dumps(suite))
    assert "holds.json is there already" in netbill("check", "--write-suites", desk.folder).out
    passed = desk.netbill("check", "2023-07")
    assert (passed.status, "warning" in passed.out) == (0, False)
    assert set(verdict_on(desk.store.snapshot(), desk.draft).own_suites) == set(JUDGED)


def test_a_bundled_check_that_an_own_suite_lacks_is_a_warning(desk):
    desk.write("holds", expect("column_max_to_be_between", column="outcome_unclear", max_value=0))
    verdict = desk.check()
    (warning,) = verdict.warnings
    assert (verdict.passed, warning.name, list(verdict.own_suites)) == (True, "checks_left_out", ["holds"])
    assert f"{desk.folder}/holds.json leaves out held_with_lines, held_over_limit." in warning.detail


def test_an_own_rule_is_worded_with_or_without_a_message(desk):
    wording = {"meta": {"found": "only {billed} billed {unknown}", "remedy": "Ring them"}, "severity": "warning"}
    desk.write(
        "holds",
        expect("column_min_to_be_between", wording, column="billed", min_value=3),
        expect("column_values_to_be_between", column="held_percent", max_value=10),
        expect("column_sum_to_be_between", column="month_sites", min_value=1000),
    )
    own = [found for found in desk.check().findings if found.name in ("billed", "held_percent", "month_sites")]
    assert [(found.blocking, found.detail) for found in own] == [
        (False, "only 1 billed {unknown}, in month 2023-07. Ring them"),
        (
            True,
            "observed 50%, where held_percent values must be less than or equal to 10, in month 2023-07",
        ),
        (True, "observed 2, where month_sites sum must be greater than or equal to 1,000"),
    ]


@pytest.mark.parametrize(
    ("kwargs", "cause"),
    [
        ({"column": "mistyped", "max_value": 0}, '"mistyped"'),
        ({"column": "held", "max_value": {"$PARAMETER": "unknown"}}, "$PARAMETER unknown"),
    ],
)
def test_a_rule_that_cannot_be_evaluated_fails_the_gate_even_as_a_warning(desk, kwargs, cause):
    desk.write("holds", expect("column_max_to_be_between", {"severity": "warning"}, **kwargs))
    (failure,) = desk.check().failures
    assert cause in failure.detail
    assert failure.detail.endswith(f"Correct {desk.folder}/holds.json")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("holds.json", b'{\n"name": holds}', "holds.json:2: not a usable suite"),
        ("holds.json", "{}".encode("utf-16"), "holds.json: not a usable suite: save it as UTF-8"),
        ("holds.json", b"[]", "holds.json: not a usable suite"),
        ("holds.json", b'{"name": "holds", "expectations": []}', "holds.json: not a usable suite (it expects nothing)"),
        ("holds.json", b'{"expectations": [{"type": "expect_luck", "kwargs": {}}]}', "holds.json: not a usable suite"),
        ("hold.json", b"{}", "hold.json: named for no table"),
        ("holds.yaml", b"", "holds.yaml: named for no table"),
    ],
)
def test_a_faulty_file_is_refused_by_name(desk, name, text, cause):
    (desk.folder / "README.md").write_text("Not a suite, and not taken for one")
    (desk.folder / name).write_bytes(text)
    refused = desk.netbill("check", "2023-07")
    assert (refused.status, refused.err.count("\n")) == (1, 1)
    assert refused.err.startswith(f"{desk.folder}/{cause}")
    assert verdict_on(desk.store.snapshot(), desk.draft) is None


def test_a_missing_folder_is_refused_by_name(desk):
    desk.folder.rmdir()
    assert desk.netbill("check", "2023-07").err.startswith(f"{desk.folder}: no such folder of suites")


def test_a_pass_under_other_suites_does_not_let_the_draft_be_issued(desk):
    assert desk.check().passed
    desk.write("holds", expect("column_max_to_be_between", column="held", max_value=1))
    assert "your own suites have changed. Nothing was issued" in desk.netbill("issue", "2023-07").err
    assert desk.check().passed
    assert desk.netbill("issue", "2023-07").status == 0


def test_no_suite_can_excuse_a_damaged_draft(desk):
    desk.write("files", expect("column_max_to_be_between", column="files_altered", max_value=9))
    Path(desk.store.folder.locate(desk.draft.parts(DRAFT_LINES)[0].path)).unlink()
    assert [found.name for found in desk.check().failures] == ["files_altered"]


def test_data_docs_keep_a_suites_text_as_text(desk):
    marked = "<i>$x</i> {{ 7 * 7 }}"
    more = {"description": marked, "meta": {"name": marked, "remedy": marked}}
    desk.write("holds", expect("column_values_to_be_in_set", more, column="month", value_set=[marked]))
    page = desk.store.folder.read(desk.check().docs).decode()
    assert "<i>" not in page
    assert "month values must belong to this set: &lt;i&gt;$x&lt;/i&gt; {{ 7 * 7 }}" in page
    assert "Your own suites were used for: holds." in page


def test_suites_may_be_on_s3(desk, s3_url):
    change_settings(desk.store, {"suites": s3_url})
    assert "no such folder of suites" in desk.netbill("check", "2023-07").err
    suite = {"name": "holds", "expectations": [expect("column_max_to_be_between", column="held", max_value=0)]}
    open_folder(s3_url).write("holds.json", json.dumps(suite).encode())
    assert [found.name for found in desk.check().failures] == ["held"]
