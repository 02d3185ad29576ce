"""Bad debts: deciding to write one off, what stands of it since, and what that posts to the journal."""
