import pytest

from support.billing import A, B, Network, july


@pytest.fixture
def billed(tmp_path):
    """July at 0.5 kWh an interval: 744 kWh x 6.446 c = $47.96 for each site."""
    network = Network(tmp_path)
    for nmi in (A, B):
        network.site(nmi, "010")
    network.load(july(A, 0.5), july(B, 0.5))
    network.run("2023-07")
    return network
