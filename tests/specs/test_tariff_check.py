import json
import random
import re
from datetime import date
from pathlib import Path

import jsonschema
import pytest
import yaml

from netbill.model.errors import InputError, NetbillError
from netbill.model.periods import day_number
from netbill.resources import bundled
from netbill.specs.file_kinds import json_schema
from netbill.specs.files import bundled_networks
from support.specs import PRICES, TARIFFS, book_with, price_text


def check(netbill, **files):
    Path("specs").mkdir(exist_ok=True)
    for name, text in files.items():
        Path(f"specs/{name}.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return netbill("tariffs", "check", "specs")


def test_what_ships_has_no_faults(netbill):
    status, out, err = netbill("tariffs", "check")
    assert (status, err, out.count("no faults")) == (0, "", len(bundled_networks()))


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (
            "{outside: [peak]}",
            "[{hours: 19:00-16:00}]",
            "t.yaml:15: the windows of peak and off_peak overlap at 19:00-20:00",
        ),
        (
            "{outside: [peak]}",
            "[{hours: 20:00-16:00}]",
            "t.yaml:14: the energy windows leave a gap at 16:00-20:00 on weekends",
        ),
        ("window: off_peak}", "window: off_peak, except_months: 6}", "leave a gap at 00:00-16:00 on workdays in June"),
        ("block: 10..", "block: 12..", "t.yaml:23: the blocks leave a gap from 10 to 12 kWh"),
        ("block: 10..", "block: 9..", "t.yaml:23: rest overlaps the block before it"),
        ("block: 10..", "block: 10..20", "t.yaml:23: the blocks leave a gap above 20 kWh"),
        ("kind: fixed}", "kind: fixed, band: 5..}", "t.yaml:13: the bands leave a gap from 0 to 5 kWh"),
        (
            "fixed: {kind: fixed}",
            "fixed: {kind: fixed, band: 0..5, months: 1}\n      more: {kind: fixed, band: 5..}",
            "t.yaml:14: more and fixed need the same season",
        ),
        ("16:00-20:00", "16:05-16:25", "t.yaml:16: demand can never measure anything: no 30-minute period starts"),
        (
            "fixed: {kind: fixed}",
            "a_tuos: {kind: fixed}\n      a: {kind: energy, group: more, loss_factor: true}",
            "t.yaml:13: a_tuos is the name of a's TUOS line",
        ),
        ("measure: kW,", "measure: kW, flor: 3,", "t.yaml:16: unknown key 'flor'; did you mean floor?"),
        ("kind: fixed}", "kind: fixed, floor: 3}", "t.yaml:13: `floor` has no meaning for a charge of kind fixed"),
        ("measure: kW,", "", "t.yaml:16: a charge of kind demand needs `measure`"),
        ("measure: kW,", "measure: kW, less: fixed,", "t.yaml:16: less: fixed is not another plain kW demand charge"),
        ("window: off_peak}", "window: offpeak}", "t.yaml:15: unknown window offpeak; did you mean off_peak?"),
        ("16:00-20:00", "16:00-25:00", "t.yaml:5: hours: '16:00-25:00' is not a range of hours"),
        ("code: B1", "code: 010", "t.yaml:17: 010 is also defined at t.yaml:8"),
        ("code: B1", 'code: "B{zone}"', "t.yaml:17: code: {zone} is neither a setting nor a column"),
        ("      rest:", "      first:", "t.yaml:23: 'first' is given twice; the first is on line 22"),
        ("calendar: {state: NSW}", "clock: Australia/Nowhere", "t.yaml:3: clock: there is no time zone"),
        ("name: Blocks", "name: [Blocks", "t.yaml:19: not valid YAML"),
        ("total: 50.3", "total: 50.4", "p.yaml:10: the parts add up to 50.3, not the total of 50.4"),
        ("c/kWh", "c/MJ", "p.yaml:11: unit: 'c/MJ' is not a known unit"),
        ("$/kW/month", "$/kVA/month", "p.yaml:13: 010.demand cannot be priced in $/kVA/month"),
        ("total: 20}", "total: 20.0000001}", "p.yaml:11: 20.0000001 has more than 6 decimal places"),
        ("total: 20}", "total: .nan}", "p.yaml:11: total: '.nan' is not a number"),
        (", total: 20}", "}", "p.yaml:11: no price"),
        ("  off_peak: {unit", "  of_peak: {unit", "p.yaml:12: 010 has no charge of_peak; did you mean off_peak?"),
        ("to: 2025-06-30", "to: 2025-06-31", "p.yaml:5: to: '2025-06-31' is not a date"),
        (
            "    prices:",
            "    from: 2024-06-30\n    prices:",
            "p.yaml:8: 2024-06-30 to 2025-06-30 is not a range within",
        ),
        ("kind: prices", "kind: price", "p.yaml:1: a spec needs `kind: tariffs`"),
    ],
)
def test_a_fault_names_its_file_and_line(netbill, old, new, fault):
    status, out, err = check(netbill, t=TARIFFS.replace(old, new), p=PRICES.replace(old, new))
    assert (status, out) == (1, "")
    assert fault in err
    assert all(re.match(r"specs/[tp]\.yaml:\d+: ", line) for line in err.splitlines())


def test_a_gap_between_price_years_is_a_fault(netbill):
    late = PRICES.replace("2025-06-30", "2026-06-30").replace("2024-07-01", "2025-07-03").replace("2024-25", "2025-26")
    status, _, err = check(netbill, t=TARIFFS, p=PRICES, q=late)
    assert status == 1
    assert "q.yaml:4: a gap between the price years 2024-25 and 2025-26: nothing covers 2025-07-01 to 2025-07-02" in err


def test_a_gap_between_two_prices_is_a_fault(netbill):
    prices = "{B1: {first: {unit: c/kWh, total: 5}}}"
    early, late = (
        price_text("acme", "2024-25", prices, **key) for key in ({"to": "2024-12-30"}, {"from_": "2025-01-01"})
    )
    status, _, err = check(netbill, t=TARIFFS, p=early, q=late)
    assert status == 1
    assert "q.yaml:7: a gap in the prices of B1.first: nothing covers 2024-12-31\n" in err


def test_overlapping_price_years_are_a_fault(netbill):
    status, _, err = check(
        netbill, t=TARIFFS, p=PRICES, q=price_text("acme", "2025-26", "{}").replace("07-01", "06-30")
    )
    assert status == 1
    assert "q.yaml:4: 2025-26 (2025-06-30 to 2026-06-30) clashes with 2024-25" in err


def test_a_partly_priced_tariff_and_a_skipped_year_warn(netbill):
    status, _, err = check(netbill, p=price_text("evoenergy", "2028-29", "{011: {energy: {unit: c/kWh, total: 5}}}"))
    assert status == 0
    assert "no price year between 2026-27 and 2028-29: nothing covers 2027-07-01 to 2028-06-30" in err
    assert "2028-29: sites on 011 will be held on days with no price for fixed" in err


_LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))
_HUGE_FAMILY = TARIFFS.replace("code: B1", "code: B1\n    for: [" + "[{a: 1}, {a: 2}], " * 40 + "]")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (_LAUGHS, "counting what the aliases repeat"),
        ("a: &a [*a]", "names no earlier, complete &a"),
        ("[" * 30 + "]" * 30, "nested more than 20 deep"),
        ("[" * 100_000, "t.yaml:1: "),
        ("#" * 4_000_001, "at most 4,000,000 bytes"),
        (_HUGE_FAMILY, "a network has 20,000 at most"),
        (b"kind: prices\nname: \xe9\n", "t.yaml:2: not UTF-8"),
        ("kind: prices\nname: \0\n", "t.yaml:2: not valid YAML"),
        ("a: 1\n---\nb: 2\n", "t.yaml:3: a second YAML document"),
        ("!!python/object/apply:os.mkdir [made]", "a spec needs `kind"),
    ],
    ids=range(10),
)
def test_an_unreasonable_file_is_refused(netbill, text, cause):
    status, _, err = check(netbill, t=text)
    assert (status, Path("made").exists()) == (1, False)
    assert cause in err


def _mutated(text, chance):
    words = re.findall(r"[\w.:$/-]*\w|\s+|.", text)
    odd = ["", "{}", "[]", "-1", "0", "1e9", "~", '"{x}"', "*a", "&a ", "\n", ": ", "é", "\0", "anytime", "workdays"]
    for _ in range(chance.randint(1, 2)):
        words[chance.randrange(len(words))] = chance.choice(chance.choice([odd, words]))
    return "".join(words)


@pytest.mark.slow
def test_a_damaged_spec_is_refused_cleanly_or_still_bills_every_interval_once():
    chance, outcomes = random.Random(7), set()
    shipped = (bundled("tariff_specs") / "powercor" / "tariffs.yaml").read_text().replace("powercor", "acme")
    for number in range(900):
        texts = [[_mutated(TARIFFS, chance), PRICES], [TARIFFS, _mutated(PRICES, chance)], [_mutated(shipped, chance)]]
        try:
            book = book_with("acme", *texts[number % 3])
        except InputError as error:
            assert all(fault.file.startswith("own") and fault.line for fault in error.faults)
            outcomes.add("refused")
        except NetbillError as error:
            assert "unknown network" in str(error)
        else:
            outcomes.add("loaded")
            for version in (version for tariff in book.tariffs.values() for version in tariff.versions):
                energy = [charge for charge in version.charges if (charge.kind, charge.group) == ("energy", "energy")]
                windows = [charge.window for charge in energy if 3 in (charge.months or (3,))]
                if windows:
                    assert (sum(window.mask(day_number(date(2024, 3, 28)), 14, 5) for window in windows) == 1).all()
    assert outcomes == {"refused", "loaded"}


def test_the_committed_schema_is_current():
    """To refresh it: netbill tariffs schema > tariff_specs/schema.json"""
    assert json.loads((bundled("tariff_specs") / "schema.json").read_text()) == json_schema()


def _as_an_editor_reads(text):
    return json.loads(json.dumps(yaml.load(text, yaml.CSafeLoader), default=str))


def test_the_schema_passes_what_ships_and_fails_a_wrong_key_or_unit():
    jsonschema.Draft7Validator.check_schema(json_schema())
    validator = jsonschema.Draft7Validator(json_schema())
    for path in bundled("tariff_specs").glob("*/*.yaml"):
        validator.validate(_as_an_editor_reads(path.read_text()))
    quoted = TARIFFS.replace("010", '"010"')
    assert validator.is_valid(_as_an_editor_reads(quoted))
    assert not validator.is_valid(_as_an_editor_reads(quoted.replace("measure", "measured")))
    assert not validator.is_valid(_as_an_editor_reads(PRICES.replace("c/kWh", "c/MJ")))
