import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from netbill.model.sites import Scope, site_keys
from netbill.model.tables.meter import INTERVAL_DAYS
from netbill.storage import parts as storage
from netbill.storage.folder import open_folder


def test_only_the_row_groups_that_hold_a_site_have_their_values_decoded(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "_ROWS_IN_GROUP", 50)
    folder, keys = open_folder(tmp_path), site_keys([f"70010{n:05}" for n in range(3000)])
    parts = []
    for some in np.split(keys, 3):
        rows = {"site": some, "date": 19539, "minutes": 30, "values": pa.array([[key] for key in some.tolist()])}
        parts += storage.write_part(folder, INTERVAL_DAYS, INTERVAL_DAYS.build(rows))
    decoded, read = [], pq.ParquetFile.read_row_groups

    def recording(file, groups, columns, **options):
        decoded.extend(groups if "values" in columns else [])
        return read(file, groups, columns, **options)

    monkeypatch.setattr(pq.ParquetFile, "read_row_groups", recording)
    wanted = keys[[5, 1500, 2999]]
    found = storage.read_parts(folder, INTERVAL_DAYS, parts, Scope.of_sites(wanted), ["values"])
    assert found["values"].to_pylist() == [[key] for key in wanted.tolist()]
    assert len(decoded) == 3
