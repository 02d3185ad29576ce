"""Writes each invoice's files, and delivers them to the retailer's outbox."""
