"""The fields of MSATS's tables that bear on a bill, by their names in aseXML and in the database.

Nothing else is read, so no address or meter password can reach a table.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from netbill.model.tables.msats import MsatsTable

NIL = "?"  # a notification's `xsi:nil`, which may or may not clear a value
RETAILER, PROVIDER = "FRMP", "MDP"  # the roles that are kept
_Spellings = Mapping[str, tuple[str, ...]]  # the first is the element's name

_FRAME: _Spellings = {
    "nmi": ("NMI", "NMI ID"),
    "state": ("RowStatus", "MaintActFlg"),
    "from": ("FromDate", "StartDate", "From"),
    "to": ("ToDate", "EndDate", "To"),
    "created": ("CreationDate", "MaintCreateDt"),
    "maintained": ("MaintenanceDate", "MaintUpdtDt"),
    "sequence": ("SequenceNumber",),
}
_SERIAL = ("SerialNumber", "MeterSerial", "MeterSerialNumber")


@dataclass(frozen=True)
class TableLayout:
    table: MsatsTable
    row_type: str  # the `xsi:type` of its rows. A block's `tableName` varies
    keys: _Spellings
    values: _Spellings  # the first is what a change to the table is mainly about

    @cached_property
    def fields(self) -> _Spellings:
        return {**_FRAME, **self.keys, **self.values}

    @cached_property
    def elements(self) -> tuple[str, ...]:
        return tuple(spellings[0] for spellings in self.fields.values())

    @property
    def subject(self) -> str:
        return next(iter(self.values))


NMI = TableLayout(
    MsatsTable.NMI,
    "ElectricityNMIMasterRow",
    {},
    {
        "status": ("Status", "NMIStatusCode", "NMIStatus"),
        "classification": ("CustomerClassificationCode", "CustomerClassification"),
        "threshold": ("CustomerThresholdCode", "CustomerThreshold"),
        "dlf_code": ("DistributionLossFactorCode", "DLFCode"),
        "parent": ("ParentEmbeddedNetworkIdentifier", "EmbNetParent", "EmbNetIDParent"),
        "child": ("ChildEmbeddedNetworkIdentifier", "EmbNetChild", "EmbNetIDChild"),
    },
)
ROLE = TableLayout(
    MsatsTable.ROLE, "ElectricityNMIRoleRow", {"key": ("Role", "RoleID")}, {"party": ("Party", "ParticipantID")}
)
METER = TableLayout(
    MsatsTable.METER,
    "ElectricityNMIMeterRow",
    {"serial": _SERIAL},
    {
        "status": ("Status", "MeterStatus"),
        "installation": ("InstallationTypeCode", "MeterInstallCode"),
        "read_type": ("ReadTypeCode",),
    },
)
REGISTER = TableLayout(
    MsatsTable.REGISTER,
    "ElectricityNMIMeterRegisterRow",
    {"serial": _SERIAL, "key": ("RegisterID",)},
    {
        "tariff": ("NetworkTariffCode", "Tariff", "Network tariff", "Tariff code", "NTC"),
        "status": ("Status", "RegisterStatus", "RegisterIDStatus"),
        "suffix": ("Suffix", "NMISuffix"),
        "unit": ("UnitOfMeasure", "UOM"),
        "time_of_day": ("TimeOfDay",),
        "controlled": ("ControlledLoad",),
    },
)
DLF = TableLayout(
    MsatsTable.DLF, "DistributionLossFactorCodeRow", {"key": ("Code", "DLFCode")}, {"dlf": ("Value", "DLFValue", "DLF")}
)
LAYOUTS = (NMI, ROLE, METER, REGISTER, DLF)
VALUES = tuple(dict.fromkeys(name for layout in LAYOUTS for name in layout.values))
