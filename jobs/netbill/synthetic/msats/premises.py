"""The fields of a site's NMI row, and who holds its roles. Every address and party but the network is invented."""

import numpy as np
import pyarrow.compute as pc

from netbill.model.arrays import Array, Bools, Ints, bools, texts
from netbill.synthetic.deliveries import SENDER
from netbill.synthetic.mix import catalogue
from netbill.synthetic.msats.loss_factors import dlf_codes
from netbill.synthetic.msats.markup import Markup, either, tag, tags
from netbill.synthetic.msats.stories import LAST_RESORT
from netbill.synthetic.plan import Plan
from netbill.synthetic.population import Sites, draw

_STREETS = ("BILBY", "DUNNART", "GALAH", "KURRAJONG", "MULGA", "NUMBAT", "POTOROO", "QUANDONG", "ROSELLA", "WILGA")
_STREET_TYPES = ("ST", "RD", "AVE", "CRES", "PL")
_LOCALITIES = ("EXAMPLE CREEK", "EXAMPLE HEIGHTS", "MOUNT EXAMPLE", "NORTH EXAMPLE", "PORT EXAMPLE")
_FIRST_POSTCODE = {"ACT": 2600, "NSW": 2000, "VIC": 3000, "QLD": 4000, "SA": 5000, "TAS": 7000}
_MEDIUM_KW = 40_000 / 8766  # a business that uses 40 MWh a year
_PARENTS = 0.05  # of large sites, those that supply an embedded network
_OWN_METERS = 0.1  # of interval meters, those that the network coordinates


def master_data(plan: Plan, sites: Sites, status: Markup, former_node: Bools | bool = False) -> Markup:
    state = plan.book.calendar.state
    large = is_large(plan, sites)
    home = np.array([group.shape == "home" for group in plan.groups])[sites.group] & ~large
    locality = _pick(sites, "locality", len(_LOCALITIES))
    code = dlf_codes(plan, sites)
    parent = large & (draw(sites.key, "embedded network") < _PARENTS)
    return (
        market_codes(plan, sites),
        tag("TransmissionNodeIdentifier", f"{state[0]}SY", 1 + locality + former_node),
        either(bools(pc.is_valid(code)), tag("DistributionLossFactorCode", code)),
        either(parent, tag("ParentEmbeddedNetworkIdentifier", "EN", sites.number)),
        tag("Address", _address(sites, state, locality)),
        tags(
            Aggregate="Yes",
            Status=status,
            CustomerClassificationCode=either(home, "RESIDENTIAL", "BUSINESS"),
            CustomerThresholdCode=either(large, "HIGH", either(~home & (sites.kw > _MEDIUM_KW), "MEDIUM", "LOW")),
        ),
    )


def market_codes(plan: Plan, sites: Sites) -> Markup:
    size = either(is_large(plan, sites), "LARGE", "SMALL")
    return tags(JurisdictionCode=plan.book.calendar.state, NMIClassificationCode=size)


def is_large(plan: Plan, sites: Sites) -> Bools:
    """Return which sites are on a large customer's tariff."""
    tariffs = (plan.book.tariffs[group.code_in(plan.era.first)] for group in plan.groups)
    return np.array([tariff.customer_class == "large" for tariff in tariffs])[sites.group]


def retailer_ids(places: Ints) -> Array:
    """Return the catalogue's retailers at these places, counting round."""
    retailers = [retailer.id for retailer in catalogue().retailers]
    return texts(retailers, places % len(retailers))


def network_coordinates(sites: Sites) -> Bools:
    """Return where the network is the metering coordinator too, and so is told of a transfer twice."""
    return draw(sites.key, "coordinator") < np.where(sites.minutes == 0, 1, _OWN_METERS)


def other_parties(plan: Plan, sites: Sites) -> dict[str, Markup]:
    """Return the holder of each role but FRMP."""
    local_retailer = catalogue().retailers[LAST_RESORT].id
    return {
        "LNSP": plan.participant,
        "LR": local_retailer,
        "MDP": SENDER,
        "MPB": "SYNTHMP",
        "MPC": SENDER,
        "ROLR": local_retailer,
        "RP": either(network_coordinates(sites), plan.participant, "SYNTHMC"),
    }


def _address(sites: Sites, state: str, locality: Ints) -> Markup:
    street = tags(
        StreetName=texts(_STREETS, _pick(sites, "street", len(_STREETS))),
        StreetType=texts(_STREET_TYPES, _pick(sites, "street type", len(_STREET_TYPES))),
    )
    return tags(
        StructuredAddress=tags(House=tag("HouseNumber", 1 + _pick(sites, "house", 400)), Street=street),
        SuburbOrPlaceOrLocality=texts(_LOCALITIES, locality),
        StateOrTerritory=state,
        PostCode=_FIRST_POSTCODE[state] + locality,
    )


def _pick(sites: Sites, purpose: str, choices: int) -> Ints:
    return (draw(sites.key, purpose) * choices).astype(np.int64)
