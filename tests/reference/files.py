"""Writes sites as the files that a distributor would load."""

from datetime import date

from support.meter_files import channel, csv, nem12, nem13, read


def files_of(sites):
    names = sorted({name for site in sites for row in site.standing for name in row.values})
    tables = {
        ",".join(["nmi,from,to,retailer,status", *names]): [
            [site.nmi, row.first, _end(row.last), row.retailer, row.status, *(row.values.get(n, "") for n in names)]
            for site in sites
            for row in site.standing
        ],
        "nmi,suffix,from,to,tariff": [
            [site.nmi, row.suffix, row.first, _end(row.last), row.tariff] for site in sites for row in site.assignments
        ],
        "nmi,month,kva": [[site.nmi, *month] for site in sites for month in site.history.items()],
        "nmi,event,start,end": [
            [site.nmi, one.event, *(f"{at:%Y-%m-%d %H:%M}" if at else "" for at in (one.start, one.end))]
            for site in sites
            for one in site.events
        ],
        "nmi,date,service,quantity,retailer": [[site.nmi, *service] for site in sites for service in site.services],
    }
    channels = [
        channel(site.nmi, suffix, {day: values for day, values in days.items() if len(values) == count})
        for site in sites
        for suffix, days in site.intervals.items()
        for count in sorted(set(map(len, days.values())))
    ]
    reads = [read(site.nmi, one.previous, one.current, one.kwh, one.suffix) for site in sites for one in site.reads]
    texts = [csv(header, *rows) for header, rows in tables.items() if rows]
    return texts + [write(*records) for write, records in ((nem12, channels), (nem13, reads)) if records]


def _end(day):
    return "" if day == date.max else day
