"""NEM12 and NEM13 meter data."""

from netbill.ingest.meter.reader import MeterData, read_meter_files

__all__ = ["MeterData", "read_meter_files"]
