# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/essential.yaml. Do not edit.
kind: prices
network: essential
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      BLNBSS1:
        fixed: {unit: $/day, total: 2.0579}
        peak_energy: {unit: c/kWh, total: 16.8466}
        off_peak_energy: {unit: c/kWh, total: 7.5707}
      BLNC1AU:
        fixed: {unit: $/day, total: 0.1148}
        energy: {unit: c/kWh, total: 2.7130}
      BLNC2AU:
        fixed: {unit: $/day, total: 0.1148}
        energy: {unit: c/kWh, total: 5.7748}
      BLND1AR:
        fixed: {unit: $/day, total: 1.2788}
        peak_energy: {unit: c/kWh, total: 8.8434}
        shoulder_energy: {unit: c/kWh, total: 5.9050}
        off_peak_energy: {unit: c/kWh, total: 3.5188}
        peak_demand: {unit: $/kVA/month, total: 4.7738}
      BLND3AO:
        fixed: {unit: $/day, total: 19.1811}
        peak_energy: {unit: c/kWh, total: 5.4893}
        shoulder_energy: {unit: c/kWh, total: 4.4186}
        off_peak_energy: {unit: c/kWh, total: 2.8850}
        peak_demand: {unit: $/kVA/month, total: 11.0681}
        shoulder_demand: {unit: $/kVA/month, total: 10.0140}
        off_peak_demand: {unit: $/kVA/month, total: 2.6240}
      BLND3TO:
        fixed: {unit: $/day, total: 19.1811}
        peak_energy: {unit: c/kWh, total: 16.7575}
        shoulder_energy: {unit: c/kWh, total: 12.7654}
        off_peak_energy: {unit: c/kWh, total: 5.6997}
        demand: {unit: $/kVA/month, total: 14.2365}
      BLND4LS:
        fixed: {unit: $/day, total: 19.1811}
        peak_demand: {unit: $/kVA/month, total: 13.2930}
        shoulder_demand: {unit: $/kVA/month, total: 11.7498}
        off_peak_demand: {unit: $/kVA/month, total: 3.7501}
        export_demand: {unit: $/kW/month, total: 1.1233}
        export_reward: {unit: c/kWh, total: -4.8793}
      BLNN1AU:
        fixed: {unit: $/day, total: 2.0579}
        energy: {unit: c/kWh, total: 17.4231}
      BLNN2AU:
        fixed: {unit: $/day, total: 1.2788}
        energy: {unit: c/kWh, total: 12.6808}
      BLNP3AO:
        peak_energy: {unit: c/kWh, total: 21.4608}
        shoulder_energy: {unit: c/kWh, total: 16.2652}
        off_peak_energy: {unit: c/kWh, total: 8.1693}
      BLNRSS2:
        fixed: {unit: $/day, total: 1.2788}
        peak_energy: {unit: c/kWh, total: 15.8671}
        off_peak_energy: {unit: c/kWh, total: 5.4026}
      BLNS1AO:
        fixed: {unit: $/day, total: 22.7219}
        peak_energy: {unit: c/kWh, total: 5.2285}
        shoulder_energy: {unit: c/kWh, total: 4.2254}
        off_peak_energy: {unit: c/kWh, total: 2.7606}
        peak_demand: {unit: $/kVA/month, total: 15.6633}
        shoulder_demand: {unit: $/kVA/month, total: 14.1716}
        off_peak_demand: {unit: $/kVA/month, total: 3.6219}
      BLNT1AO:
        fixed: {unit: $/day, total: 2.0579}
        peak_energy: {unit: c/kWh, total: 18.8112}
        shoulder_energy: {unit: c/kWh, total: 14.7236}
        off_peak_energy: {unit: c/kWh, total: 7.8256}
      BLNT3AL:
        fixed: {unit: $/day, total: 1.2788}
        peak_energy: {unit: c/kWh, total: 18.4298}
        shoulder_energy: {unit: c/kWh, total: 13.3044}
        off_peak_energy: {unit: c/kWh, total: 5.4026}
      BLNT3AU:
        fixed: {unit: $/day, total: 1.2788}
        peak_energy: {unit: c/kWh, total: 17.7676}
        shoulder_energy: {unit: c/kWh, total: 13.8149}
        off_peak_energy: {unit: c/kWh, total: 5.4026}
      BHND3AO:
        fixed: {unit: $/day, total: 23.5376}
        peak_energy: {unit: c/kWh, total: 4.1417}
        shoulder_energy: {unit: c/kWh, total: 3.3740}
        off_peak_energy: {unit: c/kWh, total: 2.7789}
        peak_demand: {unit: $/kVA/month, total: 10.5750}
        shoulder_demand: {unit: $/kVA/month, total: 9.5679}
        off_peak_demand: {unit: $/kVA/month, total: 2.8631}
      BHND4LS:
        fixed: {unit: $/day, total: 23.5376}
        peak_demand: {unit: $/kVA/month, total: 11.3553}
        shoulder_demand: {unit: $/kVA/month, total: 10.1767}
        off_peak_demand: {unit: $/kVA/month, total: 3.3657}
        export_demand: {unit: $/kW/month, total: 0.9259}
      BLND1AB:
        fixed: {unit: $/day, total: 2.0579}
        peak_energy: {unit: c/kWh, total: 12.3583}
        shoulder_energy: {unit: c/kWh, total: 8.6714}
        off_peak_energy: {unit: c/kWh, total: 5.1286}
        peak_demand: {unit: $/kVA/month, total: 8.9210}
      BLNT2AU:
        fixed: {unit: $/day, total: 2.0579}
        peak_energy: {unit: c/kWh, total: 18.8112}
        shoulder_energy: {unit: c/kWh, total: 14.7236}
        off_peak_energy: {unit: c/kWh, total: 7.8256}
