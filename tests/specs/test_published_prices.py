"""Every price before 2024-25 equals its document's, and every published one ships. `test_price_files` has the rest."""

import re
from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from netbill.model.money import RATE
from netbill.model.periods import day_number
from netbill.specs.files import bundled_files
from netbill.specs.loader import load
from support import published_prices
from support.published_prices import evoenergy_rows, number
from support.specs import book_with, price_of

LEFT_OUT = {
    "evoenergy": {("2023-24", rate) for rate in ("MP3", "MP6", "MP9")},  # Table A.1 gives them to no code
    "ergon": set(),
    "energex": set(),
    "powercor": {("2019", code) for code in ("NDM", "LLV", "HV", "ST")},  # structured otherwise then
}


def document(shared, name):
    return next((shared / "sources").glob(f"{name}*.txt")).read_text()


def versions_on(network, day):
    versions = ((code, tariff.on(day_number(day))) for code, tariff in book_with(network).tariffs.items())
    return {code: version for code, version in versions if version}


def published(shared, network):
    if network == "evoenergy":
        return published_prices.evoenergy(document(shared, "evoenergy-pricing"))
    if network == "ergon":
        return published_prices.ergon(document(shared, "ergon"), book_with("ergon").services)
    return getattr(published_prices, network)((shared / "facts" / "tariffs.md").read_text())


@pytest.mark.parametrize("network", LEFT_OUT)
def test_the_shipped_prices_are_the_published_ones(shared, network):
    shipped = {
        (one.year, *item): (one.unit.text, {**one.parts, "total": one.total})
        for item, column in load(network, bundled_files(network)).lists.general.items()
        for one in column
        if one.year < "2024"
    }
    rows = [row for row in published(shared, network) if row[0] < "2024" and row[:2] not in LEFT_OUT[network]]
    assert {row[:3] for row in rows} == shipped.keys()
    for *key, unit, figures in rows:
        assert (key, shipped[tuple(key)]) == (key, (unit, {"total": sum(figures.values()), **figures}))


def test_every_evoenergy_code_adds_up_to_table_a1(shared):
    tariffs, listed = versions_on("evoenergy", date(2023, 7, 1)), {}
    text = document(shared, "evoenergy-pricing")
    for code, name, unit, cells in evoenergy_rows(text, "Table A.1 2023/24", "*XMC tariffs"):
        listed[code, name] = number(cells[3]) * RATE / (100 if unit.startswith("c") else 1)
    shipped = Counter()
    for code, tariff in tariffs.items():
        for charge in tariff.charges:
            name = "fixed" if charge.kind == "fixed" else charge.name
            shipped[code, name] += price_of(tariff, charge.name, "2023-07-01").rate
    assert shipped.keys() == listed.keys()
    # Table 4.2, whose parts add up, differs from Table A.1 by 0.001 c in two places.
    differences = {key: abs(shipped[key] - listed[key]) for key in listed if shipped[key] != listed[key]}
    assert differences == {("108", f"critical_peak_{name}"): RATE * Decimal("0.00001") for name in ("rebate", "charge")}


def test_every_ergon_code_takes_its_zones_duos_its_regions_tuos_and_its_series_metering(shared):
    listed = {}
    for _, heading, name, _, figures in published(shared, "ergon"):
        listed.setdefault(heading, {})[name] = sum(figures.values()) * RATE
    kinds = "[RB]IB|[RB]TOUD?|V[NCU]|D[LMS]T|STOUD|C(?:66|33|22[BL])(?:TOU)?"
    checked = 0
    for code, tariff in versions_on("ergon", date(2018, 1, 1)).items():
        match = re.fullmatch(f"([EWM])({kinds})([CXB]?|M[IA])(T\\d)", code)
        if not match or match[1] + match[2] not in listed:  # priced by site
            continue
        zone, kind, series, region = match.groups()
        tuos = dict(listed[f"CAC-{region}" if kind[0] == "C" else f"SAC-{region}"])
        tuos |= listed.get(f"{kind}-{region}", {}) | ({"fixed": 0} if kind[0] == "V" else {})
        meter = listed["METER-CONTROLLED" if kind[0] == "V" else "METER-PRIMARY"]
        paid = {"": ("capital", "non_capital"), "X": ("capital",), "B": ("non_capital",)}.get(series, ())
        acs = [meter[name] for name in paid if kind != "VU" and kind[0] != "C"]
        acs += listed.get({"MI": "LIGHT-MINOR", "MA": "LIGHT-MAJOR"}.get(series), {}).values()
        parts = {charge.name: price_of(tariff, charge.name, "2018-01-01").parts for charge in tariff.charges}
        for n, expected in enumerate((listed[zone + kind], tuos)):
            assert {name: p[n] for name, p in parts.items() if p[n]} == {k: v for k, v in expected.items() if v}, code
        assert sorted(p[3] for p in parts.values() if p[3]) == sorted(acs), code
        checked += 1
    assert checked == 424 - 18 - 7 - 2 * 3  # less the codes with no zone, Mount Isa's CAC, and the West's bus


def test_every_code_in_energexs_appendix_and_powercors_figures_ships(shared):
    energex = set(re.findall(r"(?m)^\|[^|]+\| (\d{4}) \|", document(shared, "energex").rpartition("\nAppendix A:")[2]))
    assert book_with("energex").tariffs.keys() >= energex | {"3000", "7400"}  # both misprinted as 4500
    figures = published_prices.table(document(shared, "powercor"), "Figure 5 Residential", "3.1 Residential")
    powercor = {row[1] for row in figures if len(row) > 1 and re.fullmatch("[A-Z][A-Z0-9]+", row[1])}
    assert book_with("powercor").tariffs.keys() >= powercor | {"NDMO21"}
