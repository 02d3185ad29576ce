"""The month-end pack: figures become exhibits, and exhibits become a page and a workbook."""
