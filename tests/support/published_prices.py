"""Reads the price tables of the distributors' documents, sharing nothing with how the specs were written.

Each reader yields (year, heading, name, unit, figures by part). Where the scan has shuffled a table's labels,
its rows are taken in their printed order.
"""

import re
from decimal import Decimal

_EVOENERGY_CHARGES = {
    "Network access": "fixed",
    "Net energy": "net_energy",
    "Rebate": "critical_peak_rebate",
    "Critical Peak Export Charge": "critical_peak_charge",
    "Export Threshold.*high": "high_season_export",
    "Export Threshold.*low": "low_season_export",
    "high season": "high_season_demand",
    "low season": "low_season_demand",
    "demand": "demand",
    "Capacity": "capacity",
    "above": "block_2",
    " for( the first|$)": "block_1",
    "(max|mid|economy|solar sponge|business|evening|off-peak) times": r"\1_energy",
    "Energy": "energy",
}
_ERGON_CHARGES = {
    "Connection Unit": "connection_units",
    "Excess Reactive": "excess_kvar",
    r"Block (\d)": r"block_\1",
    "Demand (Peak|Off Peak)": r"\1_demand",
    "Capacity Off Peak": "off_peak_capacity",
    "Volume (Peak|Off Peak)": r"\1_energy",
    "Volume": "energy",
    "(Fixed|Capacity|Demand)": r"\1",
}


def table(text, title, until):
    """Rows of cells, from the last heading with this title."""
    body = text[text.rindex(f"\n{title}") :]
    body = re.sub(r"</?\w+[^>\n]*>|\\", "", body[: body.index(until)])
    return [[cell.strip() for cell in line.split("\t")] for line in body.splitlines() if line.strip()]


def number(text):
    return Decimal(re.sub(r"[$,]", "", text))


def _named(description, patterns):
    found = ((re.search(pattern, description, re.IGNORECASE), name) for pattern, name in patterns.items())
    return next(re.sub("[ -]", "_", match.expand(name).lower()) for match, name in found if match)


def evoenergy_rows(text, title, until):
    code = None
    for description, *cells in table(text, title, until):
        if re.match(r"\d{3} ", description):
            code = description[:3]
        elif cells and re.match(r"(c|cents|\$)/", cells[0]):
            yield code, _named(description, _EVOENERGY_CHARGES), cells[0].replace("cents", "c"), cells[1:]


def evoenergy(text):
    units = {}
    for code, name, unit, cells in evoenergy_rows(text, "Table 4.3 Proposed", "Note: 'Change'"):
        units[code, name] = unit
        yield "2022-23", code, name, unit, {"total": number(cells[0])}
    for code, name, unit, cells in evoenergy_rows(text, "Table 4.2 Proposed", "Total forecast revenue"):
        misprinted = code in ("108", "109", "123", "124") and name.startswith(("net", "critical"))
        figures = dict(zip(("duos", "tuos", "js", "total"), map(number, cells[1:8:2]), strict=True))
        yield "2023-24", code, name, units[code, name] if misprinted else unit, figures
    for code, *cells in table(text, "Table 5.1 Metering", "Table 5.3 Application"):
        if re.fullmatch(r"MP\d+", code):
            yield "2023-24", code, "daily", "c/day", {"acs": number(cells[2])}
    connections = table(text, "Table 4.4 Standard control", "Note: The 2023/24 prices were")
    for code, *cells in (*connections, *table(text, "Table 5.4 Fee-based", "Notes to Table 5.4")):
        if code.isdigit() and "%" not in cells[2]:
            yield "2023-24", "services", code, "$/each", {"acs": number(cells[2])}


def _ergon_tariffs(rows):
    """Each tariff starts at a fixed charge. Gives its rates by name, and all the text beside them."""
    tariffs = []
    for row in ([cell for cell in row if cell] for row in rows):
        if len(row) >= 3 and "$/" in row[-2] and re.fullmatch(r"[\d,.]+|POA", row[-1]):
            name = _named(row[-3], _ERGON_CHARGES)
            if name == "fixed":
                tariffs.append(({}, []))
            unit = re.search(r"\$/(?:excess )?(day|kWh|kW|kVAr|kVA)", row[-2])[1]
            tariffs[-1][0][name] = (f"$/{unit}" + "/month" * (unit not in ("day", "kWh")), row[-1])
            tariffs[-1][1].extend(row[:-3])
    return [(rates, " ".join(beside)) for rates, beside in tariffs]


def _ergon_duos(text):
    for rates, beside in _ergon_tariffs(table(text, "Table A1.1: SAC DUOS", "# 1.2 TUOS prices")):
        code = re.search(r"\(([EWM][A-Z0-9]+)[,)]", beside)[1].replace("STOUDC", "STOUD")
        if re.fullmatch(".[RB]TOUD", code):  # one rate, printed for both periods
            assert rates["peak_energy"] == rates.pop("off_peak_energy")
            rates["energy"] = rates.pop("peak_energy")
        yield from ((code, n, unit, {"duos": number(rate)}) for n, (unit, rate) in rates.items() if rate != "POA")


def _ergon_tuos(text):
    rows = table(text, "Table A1.4: SAC Small TUOS", "Table A1.5") + table(text, "Table A1.6: SAC Large", "Table A1.8")
    headings = [(group, f"T{n}") for group in ("SAC", "DLT", "DMT", "DST", "STOUD", "CAC") for n in (1, 2, 3, 4)]
    for (group, region), (rates, beside) in zip(headings[:-1], _ergon_tariffs(rows), strict=True):
        assert region[1] in beside
        for name, (unit, rate) in rates.items():
            heading = "SAC" if name == "energy" and group != "CAC" else group
            own = f"tuos_{name}" if name == "energy" or group == "CAC" else name
            yield f"{heading}-{region}", own, unit, {"tuos": number(rate)}


def _ergon_others(text, services):
    levels = {"Sub-transmission": "subtransmission", "22/11 kV": "hv", "LV": "lv"}
    for level, *factors in table(text, "Table A1.8: Standard DLFs", "#### Notes")[2:]:
        voltage, _, place = level.rpartition(" ")
        for zone, factor in zip("EWM", factors, strict=True):
            yield f"DLF-{zone}", f"{levels[voltage]}_{place.lower()}", "factor", {"total": number(factor)}
    meter = None
    for kind, name, price in (row for row in table(text, "Table A1.12", "Table A1.13")[2:] if len(row) == 3):
        meter = kind.split()[0].upper() if kind else meter
        yield f"METER-{meter}", name.lower().replace("-", "_"), "$/year", {"acs": number(price)}
    for light, price in table(text, "Table A1.14", "Table A1.15")[2:]:
        name = "gifted" if light.startswith("G&") else "owned"
        yield f"LIGHT-{light.split()[-1].upper()}", name, "$/day", {"acs": number(price)}
    fees = table(text, "Table A1.10", "# 1.2 Quoted") + table(text, "Table A1.13", "# 1.4 Public")
    exits = [[f"Public lighting: {row[0]}", *row[1:]] for row in table(text, "Table A1.15", "Table A2.1")]
    codes = {service.name: code for code, service in services.items()}
    for name, *prices in fees + exits:
        for prefix, price in zip(("", "Call-out fee: "), prices, strict=False):
            if re.fullmatch(r"\$[\d,.]+", price):
                yield "services", codes[prefix + name], "$/each", {"acs": number(price)}


def ergon(text, services):
    return (("2017-18", *row) for row in (*_ergon_duos(text), *_ergon_tuos(text), *_ergon_others(text, services)))


def _markdown(text, title):
    rows = re.search(r"(?m)(^\|.*\n)+", text[text.index(title) :])[0].replace("**", "").splitlines()[2:]
    return [[cell.strip() for cell in row.strip("|").split("|")] for row in rows]


def _labelled(cell):
    """`peak 18.34 in 0.3.0 but 19.34 in 0.5.9, off-peak 4 (3 + 1)` as names and figures; the later copy wins."""
    cell = re.sub(r"[\d.]+ in 0\.3\.0 but | in 0\.5\.9|\((the source|HUM).*?\)|bands 1-5:|\$/\w+/\w+:", "", cell)
    for label, total, parts in re.findall(r"([a-z-]*) ?\$?(\d[\d,]*\.?\d+)(?: \(([\d.+ ]+)\))?", cell):
        split = zip(("duos", "tuos", "js"), map(number, parts.split(" + ") if parts else ()), strict=False)
        yield label.replace("-", "_") + "_" * bool(label), {**dict(split), "total": number(total)}


def _small_tariff(year, code, fixed, fixed_unit, energy):
    bands = list(_labelled(fixed))
    for n, (_, figures) in enumerate(bands, 1):
        yield year, code, f"fixed_band_{n}" if len(bands) > 1 else "fixed", fixed_unit, figures
    for label, figures in _labelled(energy):
        for name in ("peak_", "off_peak_") if code == "4000" else (label,):
            yield year, code, f"{name}energy", "c/kWh", figures


def energex(facts):
    rows = [[code, "2024-25", *cells] for code, *cells in _markdown(facts, "### 2024-25")]
    for code, year, fixed, energy, demand, *_ in rows + _markdown(facts, "### Other years"):
        yield from _small_tariff(year, code, fixed, "$/day", energy)
        unit = "$/kW/month" if "/kW" in demand else "$/kVA/month"
        for label, figures in _labelled(demand):
            name = label or ("" if code in ("8100", "8300", "4000") else "peak_")
            yield year, code, f"{name}demand", unit, figures


def powercor(facts):
    units = {"peak_energy": "c/kWh", "off_peak_energy": "c/kWh"}
    units |= {"rolling_demand": "$/kVA/month", "incentive_demand": "$/kVA/month"}
    for code, year, *cells in _markdown(facts, "### Large business"):
        for (name, unit), cell in zip(units.items(), cells, strict=False):
            yield year, code, name, unit, {"total": number(cell)}
    for code, year, fixed, energy, _ in _markdown(facts, "### Small customers"):
        yield from _small_tariff(year[:7], code, fixed, "c/day", energy)
    for code, fixed, energy, demand in _markdown(facts, "### Calendar 2019"):
        yield from _small_tariff("2019", code, fixed and f"{fixed} ({number(fixed)})", "$/year", energy)
        for label, figures in _labelled(demand):
            yield "2019", code, f"{label.replace('other', 'non_summer')}demand", "$/kW/month", figures
