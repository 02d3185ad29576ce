"""What `explain` says about a site-month, as text, records and a page."""

from netbill.reports.explain.explanation import RECORD_COLUMNS, Explained, Explanation, Line, Load, Note, Remark

__all__ = ["RECORD_COLUMNS", "Explained", "Explanation", "Line", "Load", "Note", "Remark"]
