rules:
  - {window: specified, name: specified_demand}
  - {window: daily_excess, name: excess_demand}
