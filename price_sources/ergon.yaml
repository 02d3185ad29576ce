# How Ergon's rows become prices: see scripts/price_files.py.
rules:
  - {window: overnight, name: night_energy}
  - {window: authorised, name: capacity}
  - {tariff: ["?D[SML]TT?", "?C*TOUDT1"], unit: $/kW/month, name: kw_demand}
  - {tariff: ["?LTOUDT?", "?SLVDBT1"], unit: $/kW/month, name: "{window}_kw_demand"}
  - {tariff: "?D[SML]TT?", unit: $/kVA/month, name: kva_demand}  # `demand` was in kW
  - {charge: export, name: "{window}"}
  - {tariff: METER, name: daily, taken_up: metering_from}
  # Appendix C of the Network Tariff Guide bills pump size for days x 12 / 365.25 months.
  - {tariff: "EBPMPT?", unit: $/kW/month, month_days: 30.4375}
