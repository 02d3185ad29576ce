# yaml-language-server: $schema=../schema.json
# The documents are cited through the copies that tariffs.yaml names.
kind: policy
network: essential
policy:
  obsolete:
    kind: closed
    tariffs: [BLNN2AU, BLNN1AU, BLNT3AL, BLNT2AL, BLNT1AO, BLNT3AU, BLNT2AU, BLNS1AO]
    says: An obsolete tariff takes no new connections and no tariff changes
    source: Price List and Explanatory Notes 2024-25, page 2
  interval_meter:
    kind: interval_meter
    tariffs: [BLNRSS2, BLNBSS1, BLNT3AL, BLNT2AL, BLNT1AO, "BLND*", BLNS1AO, High voltage, Sub-transmission]
    says: These tariffs have the time periods of an interval meter
    source: Price List and Explanatory Notes 2025-26, pages 1, 2 and 7
