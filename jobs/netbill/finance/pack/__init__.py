"""The month-end pack: figures become exhibits, and exhibits become a page, a workbook and CSV files."""
