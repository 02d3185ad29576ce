"""A synthetic network's standing data as MSATS would send it. It shares no code with the reader."""

from netbill.synthetic.msats.files import write_msats
from netbill.synthetic.msats.stories import FAILED_RETAILER

__all__ = ["FAILED_RETAILER", "write_msats"]
