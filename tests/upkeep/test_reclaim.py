"""Reclaiming frees files, and changes nothing that anyone can see."""

from datetime import timedelta

from netbill.upkeep.compact import compact
from netbill.upkeep.reclaim import reclaim
from netbill.upkeep.verify import verify
from support.billing import A, Network, july


def test_smoke(tmp_path, netbill):
    network = Network(tmp_path)
    network.site(A, "010")
    network.load(july(A, 1))
    network.rate("2023-07")
    network.load(july(A, 2, updated="20240202000000"))
    network.run("2023-07")
    before = netbill("explain", A, "2023-07", "--store", network.url)
    compact(network.store)
    print(netbill("reclaim", "--dry-run", "--store", network.url))
    assert reclaim(network.store, grace=timedelta(0)).drafts
    assert verify(network.store).faults == []
    assert netbill("explain", A, "2023-07", "--store", network.url) == before
