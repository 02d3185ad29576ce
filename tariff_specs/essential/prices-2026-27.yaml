# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/essential.yaml. Do not edit.
kind: prices
network: essential
year: 2026-27
from: 2026-07-01
to: 2027-06-30
lists:
  - source: "github.com/eliasft/humquote reference-data/make_tariffs.py (model-transcribed)"
    official: false
    prices:
      BHND3AO:
        fixed: {unit: $/day, total: 27.4319}
        peak_energy: {unit: c/kWh, total: 5.2283}
        shoulder_energy: {unit: c/kWh, total: 4.2238}
        off_peak_energy: {unit: c/kWh, total: 3.4717}
        peak_demand: {unit: $/kVA/month, total: 11.5026}
        shoulder_demand: {unit: $/kVA/month, total: 10.4071}
        off_peak_demand: {unit: $/kVA/month, total: 3.1143}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      BLNBEX1:
        export_charge: {unit: c/kWh, total: 0.8277}
        export_reward: {unit: c/kWh, total: -12.2425}
      BLNBSS1:
        fixed: {unit: $/day, total: 2.3784}
        peak_energy: {unit: c/kWh, total: 18.9741}
        off_peak_energy: {unit: c/kWh, total: 8.5988}
      BLNC1AU:
        fixed: {unit: $/day, total: 0.1338}
        energy: {unit: c/kWh, total: 3.5046}
      BLNC2AU:
        fixed: {unit: $/day, total: 0.1338}
        energy: {unit: c/kWh, total: 7.0007}
      BLND1AR:
        fixed: {unit: $/day, total: 1.4704}
        peak_energy: {unit: c/kWh, total: 10.8399}
        shoulder_energy: {unit: c/kWh, total: 7.3713}
        off_peak_energy: {unit: c/kWh, total: 4.3811}
        peak_demand: {unit: $/kVA/month, total: 5.1925}
      BLND3AO:
        peak_demand: {unit: $/kVA/month, total: 12.0390}
        shoulder_demand: {unit: $/kVA/month, total: 10.8924}
        off_peak_demand: {unit: $/kVA/month, total: 2.8541}
        peak_energy: {unit: c/kWh, total: 7.0201}
        shoulder_energy: {unit: c/kWh, total: 5.6141}
        off_peak_energy: {unit: c/kWh, total: 3.6450}
        fixed: {unit: $/day, total: 22.3346}
      BLND3TO:
        fixed: {unit: $/day, total: 22.3346}
        peak_energy: {unit: c/kWh, total: 19.2768}
        shoulder_energy: {unit: c/kWh, total: 14.6931}
        off_peak_energy: {unit: c/kWh, total: 6.7066}
        demand: {unit: $/kVA/month, total: 15.4853}
      BLNE24AU:
        export_reward: {unit: c/kWh, total: -44}
      BLNE25AU:
        export_reward: {unit: c/kWh, total: -40}
      BLNN1AU:
        fixed: {unit: $/day, total: 2.3784}
        energy: {unit: c/kWh, total: 19.6765}
      BLNN2AU:
        fixed: {unit: $/day, total: 1.4704}
        energy: {unit: c/kWh, total: 14.5489}
      BLNP3AO:
        peak_energy: {unit: c/kWh, total: 24.5352}
        shoulder_energy: {unit: c/kWh, total: 18.6115}
        off_peak_energy: {unit: c/kWh, total: 9.4106}
      BLNREX2:
        export_charge: {unit: c/kWh, total: 0.8277}
        export_reward: {unit: c/kWh, total: -11.7212}
      BLNRSS2:
        fixed: {unit: $/day, total: 1.4704}
        peak_energy: {unit: c/kWh, total: 17.9566}
        off_peak_energy: {unit: c/kWh, total: 6.3275}
      BLNS1AO:
        fixed: {unit: $/day, total: 26.4612}
        peak_energy: {unit: c/kWh, total: 6.9906}
        shoulder_energy: {unit: c/kWh, total: 5.5923}
        off_peak_energy: {unit: c/kWh, total: 3.5405}
        peak_demand: {unit: $/kVA/month, total: 17.7255}
        shoulder_demand: {unit: $/kVA/month, total: 16.0374}
        off_peak_demand: {unit: $/kVA/month, total: 4.0988}
      BLNT1AO:
        fixed: {unit: $/day, total: 2.3784}
        peak_energy: {unit: c/kWh, total: 21.6514}
        shoulder_energy: {unit: c/kWh, total: 16.9328}
        off_peak_energy: {unit: c/kWh, total: 9.0349}
      BLNT3AL:
        fixed: {unit: $/day, total: 1.4704}
        peak_energy: {unit: c/kWh, total: 20.9051}
        shoulder_energy: {unit: c/kWh, total: 15.1672}
        off_peak_energy: {unit: c/kWh, total: 6.3486}
      BLNT3AU:
        fixed: {unit: $/day, total: 1.4704}
        peak_energy: {unit: c/kWh, total: 20.5470}
        shoulder_energy: {unit: c/kWh, total: 15.9751}
        off_peak_energy: {unit: c/kWh, total: 6.4301}
      BHND4LS:
        fixed: {unit: $/day, total: 27.4319}
        peak_demand: {unit: $/kVA/month, total: 12.5825}
        shoulder_demand: {unit: $/kVA/month, total: 11.2496}
        off_peak_demand: {unit: $/kVA/month, total: 3.8099}
        export_demand: {unit: $/kW/month, total: 0.9850}
      BLND1AB:
        fixed: {unit: $/day, total: 2.3784}
        peak_energy: {unit: c/kWh, total: 14.6324}
        shoulder_energy: {unit: c/kWh, total: 10.3497}
        off_peak_energy: {unit: c/kWh, total: 6.1014}
        peak_demand: {unit: $/kVA/month, total: 9.7035}
      BLNT2AL:
        fixed: {unit: $/day, total: 2.3784}
        peak_energy: {unit: c/kWh, total: 22.0254}
        shoulder_energy: {unit: c/kWh, total: 16.0890}
        off_peak_energy: {unit: c/kWh, total: 8.6314}
      BLNT2AU:
        fixed: {unit: $/day, total: 2.3784}
        peak_energy: {unit: c/kWh, total: 21.6514}
        shoulder_energy: {unit: c/kWh, total: 16.9328}
        off_peak_energy: {unit: c/kWh, total: 9.0349}
      BSSD3AO:
        fixed: {unit: $/day, total: 27.2302}
        peak_energy: {unit: c/kWh, total: 6.7409}
        shoulder_energy: {unit: c/kWh, total: 3.9788}
        off_peak_energy: {unit: c/kWh, total: 3.2959}
        peak_demand: {unit: $/kVA/month, total: 4.4388}
        shoulder_demand: {unit: $/kVA/month, total: 3.1645}
        off_peak_demand: {unit: $/kVA/month, total: 1.2614}
