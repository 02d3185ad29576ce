"""Writes small MSATS messages by hand, apart from the generator."""

from xml.sax.saxutils import escape

NMI = "7001000001"
NIL = object()
_TYPES = {
    "nmi": "ElectricityNMIMasterRow",
    "role": "ElectricityNMIRoleRow",
    "meter": "ElectricityNMIMeterRow",
    "register": "ElectricityNMIMeterRegisterRow",
    "stream": "ElectricityNMIDataStreamRow",
    "dlf": "DistributionLossFactorCodeRow",
}


def tags(**fields):
    return "".join(
        f'<{name} xsi:nil="true"/>' if value is NIL else f"<{name}>{escape(str(value))}</{name}>"
        for name, value in fields.items()
        if value is not None
    )


def stamp(moment):
    return moment + "T00:00:00+10:00"[len(moment) - 10 :]


def row(table, first="2020-01-01", last="9999-12-31", *, made=None, state="A", nmi=NMI, **fields):
    frame = tags(
        SequenceNumber=1,
        CreationDate=stamp(made or first),
        MaintenanceDate=stamp("9999-12-31"),
        RowStatus=state,
        FromDate=stamp(first),
        ToDate=stamp(last),
        NMI=None if table == "dlf" else nmi,
    )
    return f'<Row xsi:type="ase:{_TYPES[table]}">{frame}{tags(**fields)}</Row>'


def frmp(party, *days, **more):
    return row("role", *days, Party=party, Role="FRMP", **more)


def register(tariff, *days, serial="007", name="E1", **more):
    fields = {"Suffix": name, "UnitOfMeasure": "KWH", "Status": "C"} | more
    return row("register", *days, SerialNumber=serial, RegisterID=name, NetworkTariffCode=tariff, **fields)


def site(tariff="010", nmi=NMI, **master):
    """The rows of an ordinary site with one channel, since 2020."""
    return [
        row("nmi", nmi=nmi, **{"Status": "A"} | master),
        frmp("RETA", nmi=nmi),
        row("role", nmi=nmi, Party="MDPA", Role="MDP"),
        row("role", nmi=nmi, Party="DNSP", Role="LNSP"),
        row("meter", nmi=nmi, SerialNumber="007", InstallationTypeCode="COMMS4", Status="C"),
        register(tariff, nmi=nmi),
    ]


def message(*transactions, market="NEM", release="r46"):
    header = tags(MessageDate="2024-06-01T00:00:00+10:00", TransactionGroup="CATS", Market=market)
    spaces = f'xmlns:ase="urn:aseXML:{release}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    lines = ['<?xml version="1.0"?>', f"<ase:aseXML {spaces}>", f"<Header>{header}</Header><Transactions>"]
    return "\n".join([*lines, *transactions, "</Transactions></ase:aseXML>"])


def report(*rows, sent="2024-06-01", as_at=None):
    """A C4 report. Its first row is on line 5."""
    parameters = f"<ReportParameters>{tags(ReportName='Master', AsAtDate=as_at)}</ReportParameters>"
    opening = f'<Transaction transactionDate="{stamp(sent)}"><ReportResponse>{parameters}<ReportResults>'
    closing = "</ReplicationBlock></ReportResults><Event><Code>0</Code></Event></ReportResponse></Transaction>"
    return message("\n".join([opening + "<ReplicationBlock>", *rows, closing]))


def notice(content, first, completed, *, request=900, reason="1000", status="COM", last=None, nmi=NMI, **more):
    change = tags(ChangeReasonCode=reason, ActualChangeDate=first, ActualEndDate=last, **more)
    data = f"<ChangeData>{change}<NMIStandingData>{tags(NMI=nmi)}{content}</NMIStandingData></ChangeData>"
    asked = f"<ChangeRequest>{tags(RequestID=request, ChangeStatusCode=status)}{data}</ChangeRequest>"
    body = f"<CATSNotification>{tags(Role='LNSP', RoleStatus='C')}{asked}</CATSNotification>"
    return message(f'<Transaction transactionDate="{stamp(completed)}">{body}</Transaction>')


def role(party, name="FRMP"):
    return f"<RoleAssignments><RoleAssignment>{tags(Party=party, Role=name)}</RoleAssignment></RoleAssignments>"


def master(**fields):
    return f"<MasterData>{tags(**fields)}</MasterData>"


def meter(serial, *registers, **fields):
    inner = "".join(f"<Register>{tags(**one)}</Register>" for one in registers)
    return f"<Meter>{tags(SerialNumber=serial, **fields)}<RegisterConfiguration>{inner}</RegisterConfiguration></Meter>"


def meters(*each):
    return f"<MeterRegister>{''.join(each)}</MeterRegister>"


def spells(network, table, *names):
    """A table's values over time, as `from..to values`, with days that agree joined."""
    found = []
    keys = [(name, "ascending") for name in ("site", "suffix", "from") if name in table.schema.names]
    for one in network.store.snapshot().read(table).sort_by(keys).to_pylist():
        values = " ".join(str(one.get(name) or "-") for name in names)
        strand = (one.get("site"), one.get("suffix"), values)
        if found and found[-1][0] == strand and (one["from"] - found[-1][2]).days == 1:
            found[-1][2] = one["to"]
        elif one["from"].year < 9999:
            found.append([strand, one["from"], one["to"]])
    return [f"{first}..{'' if last.year == 9999 else last} {strand[2]}" for strand, first, last in found]
