rules:
  - {window: peak_or_shoulder, name: demand}
  - {charge: export, window: "demand_*", name: export_demand}
  - {window: feed_in, name: export_reward}
