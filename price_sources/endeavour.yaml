rules:
  - {charge: energy, window: other, name: energy}
  - {window: peak_high_season, name: "high_season_peak_{charge}"}
  - {window: peak_low_season, name: "low_season_peak_{charge}"}
  - {window: peak_high_season_reward, name: high_season_export_reward}
  - {window: peak_low_season_reward, name: low_season_export_reward}
