"""A made-up network with a tariff for each way of billing demand, at round prices."""

from support.billing import Network
from support.meter_files import channel, days

CHARGES = {
    "TOP": {"top": "{kind: demand, measure: kW, window: peak, daily: max, top_days: 4}"},
    "MEAN": {"mean": "{kind: demand, measure: kW, window: business, combine: mean}"},
    "EXCESS": {"excess": "{kind: demand, measure: kW, combine: sum, threshold: 8.5}"},
    "SPEC": {
        "agreed": "{kind: demand, measure: kVA, agreed: specified_kva}",
        "near": "{kind: demand, measure: kVA, combine: sum, threshold_value: specified_kva, up_to_percent: 120}",
        "far": "{kind: demand, measure: kVA, combine: sum, threshold_value: specified_kva, threshold_percent: 120}",
    },
    "PUMP": {
        "first": "{kind: capacity, measure: kW, agreed: pump_kw, up_to: 7.5, floor: 7.5}",
        "rest": "{kind: capacity, measure: kW, agreed: pump_kw, threshold: 7.5}",
    },
    "BYKW": {
        "monthly": "{kind: demand, measure: kVA, peak_by: kW}",
        "rolling": "{kind: capacity, measure: kVA, peak_by: kW, look_back: 2}",
    },
    "METER": {
        "kva": "{kind: demand, measure: kVA, only_with: kvar}",
        "kw": "{kind: demand, measure: kW, only_without: kvar}",
    },
    "ANNUAL": {
        "anytime": "{kind: capacity, measure: kVA, look_back: 2}",
        "summer": "{kind: capacity, measure: kVA, daily: mean, look_back: 2, window: summer_peak}",
    },
    "KW12": {"rolling_kw": "{kind: capacity, measure: kW, look_back: 2}"},
    "MOVED": {"moved": "{kind: capacity, measure: kW, look_back: 3, window: moved}"},
    "CPD": {
        "critical": "{kind: capacity, measure: kW, window: peak, event: critical_peak_day, combine: mean, "
        "year_starts: 4, event_days: 2}"
    },
    "YEAR": {"last_year": "{kind: capacity, measure: kW, year_starts: 4}"},
    "EXPORT": {"sent": "{kind: demand, measure: kW, flow: export, threshold: 1.5}"},
}
HEAD = """\
kind: tariffs
network: acme
name: Acme
windows:
  peak: [{hours: 16:00-20:00}]
  business: [{days: weekdays, hours: 07:00-17:00}]
  summer_peak: [{hours: 16:00-20:00, months: 11 12 1 2 3}]
  moved: [{hours: 10:00-12:00, months: 2, to: 2024-02-29}, {hours: 16:00-20:00, months: 2 4, from: 2024-03-01}]
tariffs:
"""


def tariffs_text(tariffs):
    return HEAD + "".join(
        f"  - code: {code}\n    name: {code}\n    class: C\n    customer_class: large\n    charges:\n"
        + "".join(f"      {name}: {keys}\n" for name, keys in charges.items())
        for code, charges in tariffs.items()
    )


def prices_text(tariffs):
    """A daily sum is $1 a day for each kW or kVA, and anything else $1 a month."""

    def unit(keys):
        return f"$/{'kVA' if 'measure: kVA' in keys else 'kW'}/{'day' if 'combine: sum' in keys else 'month'}"

    rows = (
        f"      {code}: {{{', '.join(f'{name}: {{unit: {unit(keys)}, duos: 1}}' for name, keys in charges.items())}}}\n"
        for code, charges in tariffs.items()
    )
    head = "kind: prices\nnetwork: acme\nyear: 2023-24\nfrom: 2023-07-01\nto: 2024-06-30\n"
    return head + "lists:\n  - source: Acme price list\n    prices:\n" + "".join(rows)


def demand_network(folder, **settings):
    specs = folder / "specs"
    specs.mkdir(parents=True)
    (specs / "tariffs.yaml").write_text(tariffs_text(CHARGES))
    (specs / "prices.yaml").write_text(prices_text(CHARGES))
    return Network(folder, "acme", specs=specs, **settings)


def power(nmi, first, last, usual, spikes=None, suffix="E1", **record):
    """Half-hours at `usual` kW or kVAr, but for `spikes`, which maps `MM-DD HH:MM` to another."""
    spikes = spikes or {}
    values = {
        day: [spikes.get(f"{day:%m-%d} {n // 2:02}:{n % 2 * 30:02}", usual) / 2 for n in range(48)]
        for day in days(first, last)
    }
    return channel(nmi, suffix, values, **record)
