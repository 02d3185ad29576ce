"""Rebills every issued site-month whose inputs have changed."""

from netbill.pipeline.run import backfill as backfill
