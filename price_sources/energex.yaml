# How Energex's rows become prices: see scripts/price_files.py.
rules:
  - tariff: ["3000", "4000", "4500"]
    year: 2024-25
    skip: The fixed charge is set for each site, and what the anytime rate beside the peak and off-peak ones is for was not read
  - {tariff: METER, name: daily, taken_up: metering_from}
  - {window: overnight, name: night_energy}
  - {window: contributed_assets, name: connection_assets}
  - {window: non_contributed_assets, name: non_contributed_assets}
  - {tariff: ["7200", "92500", "94500"], unit: $/kW/month, name: "{window}_kw_demand"}
  - {window: unstated, name: kw_demand}
  - {charge: export, name: "{window}"}
taken_up: official_prices_from
released:
  2024-25:
    - source: "aemo-to-tariff (github.com/powston/aemo_to_tariff) at 52062808, year inferred"
      official: false
      prices:
        "8400":
          energy: {unit: c/kWh, total: 9.648}
        "6900":
          fixed: {unit: $/day, total: 0.556}
          evening_energy: {unit: c/kWh, total: 17.861}
          night_energy: {unit: c/kWh, total: 6.268}
          day_energy: {unit: c/kWh, total: 4.066}
        "3900":
          fixed: {unit: $/day, total: 0.556}
          energy: {unit: c/kWh, total: 4.085}
          peak_demand: {unit: $/kW/month, total: 5.127}
        "3700":
          fixed: {unit: $/day, total: 0.556}
          energy: {unit: c/kWh, total: 3.320}
          peak_demand: {unit: $/kW/month, total: 8.998}
        "8500":
          energy: {unit: c/kWh, total: 10.195}
        "6000":
          fixed_band_1: {unit: $/day, total: 0.739}
          fixed_band_2: {unit: $/day, total: 1.033}
          fixed_band_3: {unit: $/day, total: 1.322}
          fixed_band_4: {unit: $/day, total: 1.608}
          fixed_band_5: {unit: $/day, total: 1.888}
          energy: {unit: c/kWh, total: 10.359}
        "6800":
          fixed_band_1: {unit: $/day, total: 0.739}
          fixed_band_2: {unit: $/day, total: 1.041}
          fixed_band_3: {unit: $/day, total: 1.343}
          fixed_band_4: {unit: $/day, total: 1.647}
          fixed_band_5: {unit: $/day, total: 1.950}
          evening_energy: {unit: c/kWh, total: 19.219}
          night_energy: {unit: c/kWh, total: 14.097}
          day_energy: {unit: c/kWh, total: 4.356}
        "3800":
          fixed: {unit: $/day, total: 0.739}
          energy: {unit: c/kWh, total: 6.558}
          peak_demand: {unit: $/kW/month, total: 4.975}
        "3600":
          fixed: {unit: $/day, total: 0.739}
          energy: {unit: c/kWh, total: 5.616}
          peak_demand: {unit: $/kW/month, total: 10.289}
        "8100":
          fixed: {unit: $/day, total: 37.740}
          energy: {unit: c/kWh, total: 1.301}
          demand: {unit: $/kVA/month, total: 15.773}
        "8300":
          fixed: {unit: $/day, total: 5.273}
          energy: {unit: c/kWh, total: 1.799}
          demand: {unit: $/kVA/month, total: 15.704}
        "7200":
          fixed: {unit: $/day, total: 4.994}
          energy: {unit: c/kWh, total: 2.484}
          peak_demand: {unit: $/kVA/month, total: 15.254}
    - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d"
      official: false
      prices:
        "7200":
          excess_demand: {unit: $/kVA/month, total: 2.358}
    # Corrections of 0.556 and 0.739, which every store takes at once.
    - source: "AER: Stakeholder report 2024-25, sheet Tariff schedule"
      prices:
        "8400":
          fixed: {unit: $/day, total: 0.575}
        "8500":
          fixed: {unit: $/day, total: 0.759}
    - source: No loss factor, for a site that gives no dlf
      prices:
        DLF:
          none: {unit: factor, total: 1}
  2026-27:
    - source: "github.com/eliasft/humquote, docs/network-tariff-research.md at e6b0275d, without site-specific connection charges"
      official: false
      prices:
        "4000":
          fixed: {unit: $/day, total: 110.270}
          peak_energy: {unit: c/kWh, total: 1.379}
          off_peak_energy: {unit: c/kWh, total: 1.379}
          demand: {unit: $/kVA/month, total: 8.495}
