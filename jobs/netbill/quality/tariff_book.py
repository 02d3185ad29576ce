"""Sets every line against the tariff book: that each charge which is due is billed, and at that day's price."""

from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa

from netbill.model.arrays import Bools, Ints, bools, dated_key, ints, position
from netbill.model.money import PARTS, QUANTITY, RATE
from netbill.model.periods import MINUTES_IN_DAY, Month
from netbill.model.sites import site_keys
from netbill.model.tables.standing import EVENTS, NETWORK_WIDE
from netbill.quality.accounts import Accounts
from netbill.quality.calculator.clocks import CELL, window_cells
from netbill.quality.calculator.terms import BookTerms, ChargeTerms, Rates, TariffTerms
from netbill.quality.control import among, site_of
from netbill.quality.controlled_load import ControlledLoadCheck
from netbill.quality.drafted import Drafted, Texts
from netbill.quality.export_totals import ExportTotals
from netbill.quality.lines import rounds_to
from netbill.quality.loss_factors import LossFactorCheck
from netbill.quality.one_offs import one_offs_wrong
from netbill.quality.registers import RegisterCheck
from netbill.quality.spans import Spans, day_of
from netbill.quality.tally import Tally
from netbill.tariffs.model import Price

_NONE = np.zeros(0, dtype=np.int64)
_ALWAYS_BILLED = ("fixed", "energy", "block", "net_energy", "demand", "capacity", "excess_kvar")
_MINUTE = 60_000


def tally_book(drafted: Drafted, accounts: Accounts, tally: Tally) -> None:
    check = _BookCheck(drafted, accounts)
    billed, assignment = accounts.days[accounts.billed].cut_by(drafted.control.assigned)
    for tariff, lines, days in check.tariffs(billed.owned_by(site_of(billed.owner)), assignment):
        check.add_versions(tariff, lines, days.merged())
    check.add_services()
    keys, line_keys = drafted.control.keys, drafted.line_keys
    listed = drafted.periodic | (drafted.bill & drafted.charge_kind.among("service"))
    priced = check.offer >= 0
    wrong = check.against_offers()
    tally.add(
        "tariff_book",
        {**drafted.place, "lines": drafted.bill.sum()},
        charge_missing=keys[np.concatenate(check.missing)],
        charge_not_due=line_keys[drafted.periodic & ~check.due],
        price_wrong=line_keys[
            listed & (check.due | ~drafted.periodic) & (~priced | wrong["price"] | check.losses_wrong)
        ],
        parts_mispriced=line_keys[priced & wrong["parts"]],
        tax_treatment_wrong=line_keys[priced & wrong["tax"]],
        export_wrong=line_keys[check.export_wrong],
        one_off_wrong=one_offs_wrong(drafted),
    )


class _BookCheck:
    """An *offer* is what the book says of one line at one price."""

    def __init__(self, drafted: Drafted, accounts: Accounts) -> None:
        self._drafted, self._days = drafted, drafted.line_days
        self._controlled = ControlledLoadCheck(drafted, accounts)
        self._registers = RegisterCheck(drafted, accounts)
        self._losses = LossFactorCheck(drafted)
        self._first, self._last = day_of(self._days.start), day_of(self._days.end) - 1
        self._offers: list[tuple[Rates, Price, bool]] = []  # with whether GST applies
        self.offer = np.full(len(self._first), -1, dtype=np.int64)  # of each line
        self.due = np.zeros(len(self._first), dtype=np.bool_)  # its tariff has that charge on all its days
        self.missing = [_NONE]  # sites
        self.export_wrong = np.zeros(len(self._first), dtype=np.bool_)
        self.losses_wrong = np.zeros(len(self._first), dtype=np.bool_)
        self._exports = ExportTotals(drafted)

    def tariffs(self, days: Spans, assignment: Ints) -> Iterator[tuple[TariffTerms, Ints, Spans]]:
        """Yield each tariff, and each site's own version of one, with its lines and the site-days billed on it."""
        drafted, book = self._drafted, self._drafted.case.book
        terms, codes = BookTerms(book), Texts(drafted.control.assignments["tariff"])
        own = position(drafted.control.keys, site_keys([nmi for _, nmi in book.site_tariffs]))
        here = [(code, nmi, site) for (code, nmi), site in zip(book.site_tariffs, own, strict=True) if site >= 0]
        for number in np.unique(codes.index[assignment]):
            code, its_days = codes.values[number], days[codes.index[assignment] == number]
            lines = np.flatnonzero(drafted.periodic & drafted.tariff.among(code))
            for nmi, site in [(nmi, site) for its, nmi, site in here if its == code]:
                at_site, on_site = self._days.owner[lines] == site, its_days.owner == site
                if tariff := terms.tariff(code, nmi):
                    yield tariff, lines[at_site], its_days[on_site]
                lines, its_days = lines[~at_site], its_days[~on_site]
            if tariff := terms.tariff(code):
                yield tariff, lines, its_days
            else:
                self.missing.append(its_days.owner)

    def add_versions(self, tariff: TariffTerms, lines: Ints, days: Spans) -> None:
        covered = [days[_NONE]]
        for version in tariff.versions:
            first, last = version.tariff.first, version.tariff.last
            covered.append(days.clipped(first, last).merged())
            self._add_version(version, lines[(self._first[lines] >= first) & (self._first[lines] <= last)], covered[-1])
        self.missing.append(days.owner[~days.within(Spans.joined(covered))])  # the code does not exist then

    def _add_version(self, tariff: TariffTerms, lines: Ints, days: Spans) -> None:
        drafted = self._drafted
        name, kind = drafted.charge.index[lines], drafted.charge_kind.index[lines]

        def named(its_kind: str, *names: str) -> Ints:
            ours = np.array([text in names for text in drafted.charge.values], dtype=np.bool_)[name]
            return lines[ours & np.array([t == its_kind for t in drafted.charge_kind.values], dtype=np.bool_)[kind]]

        if apart := [one.charge.name for one in tariff.charges if one.charge.circuit == "controlled"]:
            self.missing.append(self._controlled.misbilled(tariff.tariff.code, days, named("energy", *apart)))
        bands = named("fixed", *(one.charge.name for one in tariff.charges if one.band))
        for terms in tariff.charges if len(days.start) else ():
            charge = terms.charge
            allowed = self._allowed(terms, self._chosen(tariff, terms, days))
            required = self._required(terms, allowed)
            main = named(charge.kind, charge.name)
            own = named(charge.kind, charge.name, f"{charge.name}_tuos") if charge.loss_factor else main
            self.due[own] = self._days[own].within(allowed)
            if charge.circuit == "controlled":  # its line has the segment's days, of which the channel may have some
                load = self._controlled.days(tariff.tariff.code, days)
                self.due[own] &= self._days[own].meets(load)
                required &= load
            if charge.kind == "export":
                self.export_wrong[own] = self._exports.wrong(tariff, terms, own)
            if charge.kind == "event":  # its kWh are on no other line just when it replaces the energy charges
                measured, metered = (ints(drafted.lines[column])[own] for column in ("measured", "metered"))
                self.due[own] &= metered == measured * terms.replaces_energy
            if charge.kind in ("energy", "block") and charge.group == "energy":  # the kWh that it bills are counted
                quantity, metered = (ints(drafted.lines[column])[main] for column in ("quantity", "metered"))
                self.due[main] &= (metered > 0) | (quantity <= 0)
            if charge.kind in ("energy", "block") and charge.circuit == "general" and not terms.block[0]:
                self.missing.append(self._registers.misbilled(tariff, terms, allowed, main))
            if terms.only_with or terms.only_without:
                required = self._for_its_meter(tariff, terms, days, named)
            self._require(required, bands if terms.band else main)
            for price in _in_force(charge.prices, days):
                for place, (line_name, rates, with_losses) in enumerate(terms.lines_at(price)):
                    self._offer(its := named(charge.kind, line_name), rates, price, charge.taxable)
                    if with_losses and charge.kind == "energy":  # a block's line does not store its kWh before losses
                        priced = its[(self._first[its] >= price.first) & (self._first[its] <= price.last)]
                        self.losses_wrong[priced] = self._losses.wrong(priced, price.loss_factor)
                    if place:  # the TUOS line goes wherever the charge's own does
                        self._require(self._days[main].clipped(price.first, price.last), its)

    def _for_its_meter(self, tariff: TariffTerms, terms: ChargeTerms, days: Spans, named: Callable[..., Ints]) -> Spans:
        """Return the days that must have a charge which is for one sort of meter, and mark its lines on any other.

        The bill shows the sort: each day is on the charges for meters with kVAr, or on those for meters without.
        """
        alike, unlike, rivalled = [days[_NONE]], [days[_NONE]], [days[_NONE]]
        for other in (other for other in tariff.charges if other.only_with or other.only_without):
            billed = self._days[named(other.charge.kind, other.charge.name)]
            if other.only_with == terms.only_with:
                alike.append(billed)
            else:
                unlike.append(billed)
                rivalled.append(self._allowed(other, days))
        own = named(terms.charge.kind, terms.charge.name)
        self.due[own] &= ~self._days[own].meets(Spans.joined(unlike))
        allowed = self._allowed(terms, days)
        either = allowed & Spans.joined(rivalled)
        self.missing.append(either.owner[~either.within(Spans.joined([*alike, *unlike]))])
        return allowed & Spans.joined(alike)

    def add_services(self) -> None:
        drafted = self._drafted
        services = drafted.bill & drafted.charge_kind.among("service")
        for number in np.unique(drafted.charge.index[services]):
            if service := drafted.case.book.services.get(drafted.charge.values[number]):
                lines = np.flatnonzero(services & (drafted.charge.index == number))
                for price in service.prices:
                    self._offer(lines, price.parts, price, service.taxable)

    def against_offers(self) -> dict[str, Bools]:
        """Return the lines whose `price`, `parts` and `tax` are not their offer's. One with no offer means nothing."""
        lines, offers = self._drafted.lines, self._offers
        rates = np.array([*(rates for rates, _, _ in offers), (0,) * len(PARTS)], dtype=np.int64)[self.offer]

        def of_offer(value: Callable[[Price, bool], int]) -> Ints:
            return np.array([*(value(price, taxable) for _, price, taxable in offers), 0], dtype=np.int64)[self.offer]

        quantity, times, over = (ints(lines[name]) for name in ("quantity", "times", "over"))
        periods = ("day", "month", "year")
        per = of_offer(lambda price, _: periods.index(price.per) + 1 if price.per else 0)
        stated = sum((number + 1) * among(lines["per"], name) for number, name in enumerate(periods))
        month, end = (day.astype("datetime64[D]").astype("datetime64[M]") for day in (self._first, self._last))
        month_days = ((month + 1).astype("datetime64[D]") - month.astype("datetime64[D]")).astype(np.int64)
        divisor = np.choose(per, [1, 1, month_days * (month == end), of_offer(lambda price, _: price.year_days)])
        as_days = (per <= 1) & (stated == 0) & (quantity == self._days.days * QUANTITY)
        timed = np.where(among(lines["unit"], "day"), as_days, stated == per)
        timed = np.where(among(lines["unit"], "kW-day", "kVA-day"), (per == 1) & (stated == 0), timed)
        # The part with the largest rate takes what rounding leaves, so it is right if the rest are and they add up.
        exact = [
            (np.abs(rates).argmax(axis=1) == n)
            | rounds_to(ints(lines[part]), over * (QUANTITY * RATE // 100), quantity, rates[:, n], times)
            for n, part in enumerate(PARTS)
        ]
        return {
            "price": (ints(lines["rate"]) != rates.sum(axis=1)) | ~timed | (over != divisor),
            "parts": ~np.all(exact, axis=0),
            "tax": bools(lines["taxable"]) != of_offer(lambda _, taxable: taxable),
        }

    def _offer(self, lines: Ints, rates: Rates, price: Price, taxable: bool) -> None:
        self.offer[lines[(self._first[lines] >= price.first) & (self._last[lines] <= price.last)]] = len(self._offers)
        self._offers.append((rates, price, taxable))

    def _require(self, days: Spans, lines: Ints) -> None:
        self.missing.append(days.owner[~days.within(self._days[lines])])

    def _chosen(self, tariff: TariffTerms, terms: ChargeTerms, days: Spans) -> Spans:
        """Return those of the site-days on which the site's counts leave this charge to be billed."""
        if terms.default_count == 0:
            days = self._where(days, terms.count, lambda text: bool(text.strip("0.")))
        for other in tariff.charges:
            if other.instead_of == terms.charge.name:
                days = self._where(days, other.count, lambda text: not text.strip("0."))
        return days

    def _allowed(self, terms: ChargeTerms, days: Spans) -> Spans:
        """Return those of the site-days on which the tariff has this charge."""
        charge = terms.charge
        if charge.months is not None or charge.site_months:
            seasons = [days[_NONE]]
            for month in _months_of(days):
                if charge.months is None or month.month in charge.months:
                    part = days.clipped(month.first, month.last)
                    word = str(month.month)
                    seasons.append(self._where(part, charge.site_months, lambda text, word=word: word in text.split()))  # type: ignore[misc]
            days = Spans.joined(seasons)
        return self._where(days, charge.unless, lambda text: text != "true")

    def _required(self, terms: ChargeTerms, days: Spans) -> Spans:
        """Return those of the allowed days that must be on a line, whatever the site used."""
        charge = terms.charge
        if charge.kind in ("export", "demand") and terms.measures_export:
            days = self._exports.due(days)
        if charge.kind == "export":
            return days
        if charge.kind == "block" and terms.block[0]:
            return days[_NONE]
        if charge.kind in ("energy", "net_energy", "block") and not charge.window.is_anytime:
            month = self._drafted.month
            opens = np.diff(window_cells(charge.window, month).any(axis=1), prepend=False, append=False)
            runs = (month.first + np.flatnonzero(opens)).reshape(-1, 2).tolist()
            return Spans.joined([days[_NONE], *(days.clipped(first, end - 1) for first, end in runs)])
        if charge.kind == "event":
            return days & self._event_days(terms.event, np.unique(days.owner))
        return days if charge.kind in _ALWAYS_BILLED else days[_NONE]

    def _event_days(self, name: str, sites: Ints) -> Spans:
        """Return the days on which an interval starts during such an event, at each of these sites."""
        events = self._drafted.case.inputs.read(EVENTS)
        events = events.filter(among(events["event"], name))
        start, end = (-(ints(events[edge]) // _MINUTE // -CELL) for edge in ("start", "end"))  # in cells
        key = ints(events["site"])[:, None]
        called = ((key == NETWORK_WIDE) | (key == self._drafted.control.keys[sites])) & (end > start)[:, None]
        (event, at), cells = np.nonzero(called), MINUTES_IN_DAY // CELL
        return Spans(dated_key(sites[at], start[event] // cells), dated_key(sites[at], -(-end[event] // cells)))

    def _where(self, days: Spans, name: str | None, test: Callable[[str], bool]) -> Spans:
        """Return those of the days on which a site value passes a test. With no name, return them all."""
        if name is None:
            return days
        rows = self._drafted.control.sites
        texts = Texts(rows[name] if name in rows.column_names else pa.nulls(rows.num_rows, pa.string()))
        return days & Spans.of(self._drafted.control.site(rows), rows)[texts.among(*filter(test, texts.values))]


def _months_of(days: Spans) -> list[Month]:
    return Month.of(int(day_of(days.start).min())).through(Month.of(int(day_of(days.end).max()) - 1))


def _in_force(prices: tuple[Price, ...], days: Spans) -> list[Price]:
    first, end = int(day_of(days.start).min()), int(day_of(days.end).max())
    return [price for price in prices if price.first < end and price.last >= first]
