"""Who is asked about a site's data, when none has come this month."""

from netbill.model.periods import Month
from netbill.model.sites import EVERY_SITE, site_keys
from netbill.quality.providers import last_providers, providers_of
from support.billing import Network
from support.meter_files import flat, nem12, nem13, read

MARCH = Month(2024, 3)


def test_a_site_with_no_data_this_month_has_its_last_sender(tmp_path):
    named, current, silent, upgraded, basic, _ = nmis = [f"700400000{n}" for n in range(6)]
    network = Network(tmp_path)
    network.site(named, "010", provider="own")
    network.load(
        nem12(*(flat(nmi, "2023-12-01", "2023-12-02", 1) for nmi in (named, current, silent)), sender="OLDEST"),
        nem12(flat(silent, "2024-01-05", "2024-01-05", 1), flat(upgraded, "2024-01-05", "2024-01-05", 1), sender="jan"),
        nem12(flat(current, "2024-03-01", "2024-03-01", 1), sender="NOW"),
        nem13(read(upgraded, "2023-10-01", "2024-01-04", 9), read(basic, "2021-01-01", "2021-04-01", 9), sender="HAND"),
    )
    asked = (network.store.snapshot(), EVERY_SITE, MARCH, site_keys(nmis))
    assert last_providers(*asked).to_pylist() == ["OWN", "NOW", "JAN", "JAN", "HAND", None]
    assert providers_of(*asked).to_pylist() == ["OWN", "NOW", None, None, None, None]
