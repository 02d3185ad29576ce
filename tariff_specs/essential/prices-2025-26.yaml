# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/essential.yaml. Do not edit.
kind: prices
network: essential
year: 2025-26
from: 2025-07-01
to: 2026-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      BLNBEX1:
        export_charge: {unit: c/kWh, total: 0.8172}
        export_reward: {unit: c/kWh, total: -12.0871}
      BLNBSS1:
        fixed: {unit: $/day, total: 2.2229}
        peak_energy: {unit: c/kWh, total: 17.9646}
        off_peak_energy: {unit: c/kWh, total: 8.1015}
      BLNC1AU:
        fixed: {unit: $/day, total: 0.1246}
        energy: {unit: c/kWh, total: 3.0671}
      BLNC2AU:
        fixed: {unit: $/day, total: 0.1246}
        energy: {unit: c/kWh, total: 6.3827}
      BLND1AR:
        fixed: {unit: $/day, total: 1.3776}
        peak_energy: {unit: c/kWh, total: 9.8132}
        shoulder_energy: {unit: c/kWh, total: 6.5948}
        off_peak_energy: {unit: c/kWh, total: 3.9257}
        peak_demand: {unit: $/kVA/month, total: 5.0865}
      BLND3AO:
        peak_demand: {unit: $/kVA/month, total: 11.7932}
        shoulder_demand: {unit: $/kVA/month, total: 10.6700}
        off_peak_demand: {unit: $/kVA/month, total: 2.7959}
        fixed: {unit: $/day, total: 20.8017}
        peak_energy: {unit: c/kWh, total: 6.1763}
        shoulder_energy: {unit: c/kWh, total: 4.9580}
        off_peak_energy: {unit: c/kWh, total: 3.2273}
      BLND3TO:
        fixed: {unit: $/day, total: 20.8017}
        peak_energy: {unit: c/kWh, total: 18.1827}
        shoulder_energy: {unit: c/kWh, total: 13.8516}
        off_peak_energy: {unit: c/kWh, total: 6.2264}
        demand: {unit: $/kVA/month, total: 15.1692}
      BLND4LS:
        fixed: {unit: $/day, total: 20.8017}
        peak_demand: {unit: $/kVA/month, total: 14.3753}
        shoulder_demand: {unit: $/kVA/month, total: 12.6845}
        off_peak_demand: {unit: $/kVA/month, total: 4.1029}
        export_demand: {unit: $/kW/month, total: 1.1798}
        export_reward: {unit: c/kWh, total: -5.1247}
      BLNE24AU:
        export_reward: {unit: c/kWh, total: -44}
      BLNE25AU:
        export_reward: {unit: c/kWh, total: -40}
      BLNN1AU:
        fixed: {unit: $/day, total: 2.2229}
        energy: {unit: c/kWh, total: 18.7878}
      BLNN2AU:
        fixed: {unit: $/day, total: 1.3776}
        energy: {unit: c/kWh, total: 13.7527}
      BLNP3AO:
        peak_energy: {unit: c/kWh, total: 23.2423}
        shoulder_energy: {unit: c/kWh, total: 17.6190}
        off_peak_energy: {unit: c/kWh, total: 8.8660}
      BLNREX2:
        export_charge: {unit: c/kWh, total: 0.8172}
        export_reward: {unit: c/kWh, total: -11.5725}
      BLNRSS2:
        fixed: {unit: $/day, total: 1.3776}
        peak_energy: {unit: c/kWh, total: 16.9522}
        off_peak_energy: {unit: c/kWh, total: 5.8530}
      BLNS1AO:
        fixed: {unit: $/day, total: 24.6436}
        peak_energy: {unit: c/kWh, total: 6.0142}
        shoulder_energy: {unit: c/kWh, total: 4.8379}
        off_peak_energy: {unit: c/kWh, total: 3.1088}
        peak_demand: {unit: $/kVA/month, total: 17.0232}
        shoulder_demand: {unit: $/kVA/month, total: 15.4019}
        off_peak_demand: {unit: $/kVA/month, total: 3.9364}
      BLNT1AO:
        fixed: {unit: $/day, total: 2.2229}
        peak_energy: {unit: c/kWh, total: 20.4161}
        shoulder_energy: {unit: c/kWh, total: 15.9733}
        off_peak_energy: {unit: c/kWh, total: 8.4967}
      BLNT3AL:
        fixed: {unit: $/day, total: 1.3776}
        peak_energy: {unit: c/kWh, total: 19.6728}
        shoulder_energy: {unit: c/kWh, total: 14.2316}
        off_peak_energy: {unit: c/kWh, total: 5.8530}
      BLNT3AU:
        fixed: {unit: $/day, total: 1.3776}
        peak_energy: {unit: c/kWh, total: 19.3220}
        shoulder_energy: {unit: c/kWh, total: 15.0230}
        off_peak_energy: {unit: c/kWh, total: 5.9329}
      BHND3AO:
        fixed: {unit: $/day, total: 25.5385}
        peak_energy: {unit: c/kWh, total: 4.6383}
        shoulder_energy: {unit: c/kWh, total: 3.7659}
        off_peak_energy: {unit: c/kWh, total: 3.0982}
        peak_demand: {unit: $/kVA/month, total: 11.2678}
        shoulder_demand: {unit: $/kVA/month, total: 10.1946}
        off_peak_demand: {unit: $/kVA/month, total: 3.0507}
      BHND4LS:
        fixed: {unit: $/day, total: 25.5385}
        peak_demand: {unit: $/kVA/month, total: 12.1734}
        shoulder_demand: {unit: $/kVA/month, total: 10.9012}
        off_peak_demand: {unit: $/kVA/month, total: 3.6340}
        export_demand: {unit: $/kW/month, total: 0.9725}
      BLND1AB:
        fixed: {unit: $/day, total: 2.2229}
        peak_energy: {unit: c/kWh, total: 13.5404}
        shoulder_energy: {unit: c/kWh, total: 9.5246}
        off_peak_energy: {unit: c/kWh, total: 5.6231}
        peak_demand: {unit: $/kVA/month, total: 9.5054}
      BLNT2AL:
        fixed: {unit: $/day, total: 2.2229}
        peak_energy: {unit: c/kWh, total: 20.7825}
        shoulder_energy: {unit: c/kWh, total: 15.1467}
        off_peak_energy: {unit: c/kWh, total: 8.1015}
      BLNT2AU:
        fixed: {unit: $/day, total: 2.2229}
        peak_energy: {unit: c/kWh, total: 20.4161}
        shoulder_energy: {unit: c/kWh, total: 15.9733}
        off_peak_energy: {unit: c/kWh, total: 8.4967}
      BSSD3AO:
        fixed: {unit: $/day, total: 25.3508}
        peak_energy: {unit: c/kWh, total: 5.7309}
        shoulder_energy: {unit: c/kWh, total: 3.3928}
        off_peak_energy: {unit: c/kWh, total: 2.8184}
        peak_demand: {unit: $/kVA/month, total: 4.3482}
        shoulder_demand: {unit: $/kVA/month, total: 3.0999}
        off_peak_demand: {unit: $/kVA/month, total: 1.2357}
