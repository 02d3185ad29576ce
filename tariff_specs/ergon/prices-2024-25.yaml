# yaml-language-server: $schema=../schema.json
# Written by scripts/price_files.py from price_sources/ergon.yaml. Do not edit.
kind: prices
network: ergon
year: 2024-25
from: 2024-07-01
to: 2025-06-30
lists:
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed)"
    official: false
    prices:
      EBTDEMT2:
        fixed: {unit: $/day, total: 1.260}
        energy: {unit: c/kWh, total: 7.912}
        peak_demand: {unit: $/kW/month, total: 3.878}
      EBTDEMT3:
        fixed: {unit: $/day, total: 1.260}
        energy: {unit: c/kWh, total: 7.834}
        peak_demand: {unit: $/kW/month, total: 4.029}
      EBTOUET1:
        fixed_band_1: {unit: $/day, total: 1.358}
        fixed_band_2: {unit: $/day, total: 1.740}
        fixed_band_3: {unit: $/day, total: 2.121}
        fixed_band_4: {unit: $/day, total: 2.503}
        fixed_band_5: {unit: $/day, total: 2.884}
        day_energy: {unit: c/kWh, total: 3.612}
        evening_energy: {unit: c/kWh, total: 29.550}
        night_energy: {unit: c/kWh, total: 10.405}
      EC22BT1:
        fixed: {unit: $/day, total: 113.767}
        connection_units: {unit: $/day, total: 6.980}
        energy: {unit: c/kWh, total: 2.193}
        capacity: {unit: $/kVA/month, total: 4.742}
        demand: {unit: $/kVA/month, total: 5.021}
      ERIBT1:
        fixed: {unit: $/day, total: 1.465}
        block_1: {unit: c/kWh, total: 6.729}
        block_2: {unit: c/kWh, total: 11.505}
        block_3: {unit: c/kWh, total: 11.505}
      ERIBT2:
        fixed: {unit: $/day, total: 1.465}
        block_1: {unit: c/kWh, total: 6.729}
        block_2: {unit: c/kWh, total: 11.505}
        block_3: {unit: c/kWh, total: 11.505}
      ERIBT3:
        fixed: {unit: $/day, total: 1.465}
        block_1: {unit: c/kWh, total: 6.729}
        block_2: {unit: c/kWh, total: 11.505}
        block_3: {unit: c/kWh, total: 11.505}
      ERTDEMT1:
        fixed: {unit: $/day, total: 1.208}
        energy: {unit: c/kWh, total: 6.579}
        peak_demand: {unit: $/kW/month, total: 4.214}
      ERTDEMT2:
        fixed: {unit: $/day, total: 1.208}
        energy: {unit: c/kWh, total: 6.408}
        peak_demand: {unit: $/kW/month, total: 4.515}
      ERTDEMT3:
        fixed: {unit: $/day, total: 1.208}
        energy: {unit: c/kWh, total: 6.527}
        peak_demand: {unit: $/kW/month, total: 4.362}
      ERTOUET1:
        fixed: {unit: $/day, total: 1.260}
        day_energy: {unit: c/kWh, total: 3.674}
        evening_energy: {unit: c/kWh, total: 17.284}
        night_energy: {unit: c/kWh, total: 7.652}
      ERTOUET2:
        fixed: {unit: $/day, total: 1.260}
        day_energy: {unit: c/kWh, total: 3.658}
        evening_energy: {unit: c/kWh, total: 17.527}
        night_energy: {unit: c/kWh, total: 7.635}
      ERTOUET3:
        fixed: {unit: $/day, total: 1.260}
        day_energy: {unit: c/kWh, total: 3.268}
        evening_energy: {unit: c/kWh, total: 18.360}
        night_energy: {unit: c/kWh, total: 7.347}
      MRTDEMT4:
        fixed: {unit: $/day, total: 1.287}
        energy: {unit: c/kWh, total: 4.922}
        peak_demand: {unit: $/kW/month, total: 3.793}
      MRTOUET4:
        fixed: {unit: $/day, total: 1.316}
        day_energy: {unit: c/kWh, total: 2.767}
        evening_energy: {unit: c/kWh, total: 10.110}
        night_energy: {unit: c/kWh, total: 8.080}
      MSTOUDT4:
        fixed: {unit: $/day, total: 23.791}
        summer_energy: {unit: c/kWh, total: 0.227}
        non_summer_energy: {unit: c/kWh, total: 4.806}
        summer_demand: {unit: $/kW/month, total: 56.604}
        non_summer_demand: {unit: $/kW/month, total: 3.487}
      EBDEMT1:
        fixed: {unit: $/day, total: 1.260}
        peak_demand: {unit: $/kW/month, total: 7.206}
        energy: {unit: c/kWh, total: 7.501}
      EBDEMT2:
        fixed: {unit: $/day, total: 1.260}
        peak_demand: {unit: $/kW/month, total: 7.457}
        energy: {unit: c/kWh, total: 7.407}
      EBDEMT3:
        fixed: {unit: $/day, total: 1.260}
        peak_demand: {unit: $/kW/month, total: 7.608}
        energy: {unit: c/kWh, total: 7.329}
      EBIBT1:
        fixed: {unit: $/day, total: 1.474}
        block_1: {unit: c/kWh, total: 5.049}
        block_2: {unit: c/kWh, total: 14.546}
        block_3: {unit: c/kWh, total: 14.546}
      EBIBT2:
        fixed: {unit: $/day, total: 1.474}
        block_1: {unit: c/kWh, total: 5.049}
        block_2: {unit: c/kWh, total: 14.546}
        block_3: {unit: c/kWh, total: 14.546}
      EBIBT3:
        fixed: {unit: $/day, total: 1.474}
        block_1: {unit: c/kWh, total: 5.049}
        block_2: {unit: c/kWh, total: 14.546}
        block_3: {unit: c/kWh, total: 14.546}
      EBPLCT1:
        fixed: {unit: $/day, total: 1.462}
        energy: {unit: c/kWh, total: 5.522}
      EBPLCT2:
        fixed: {unit: $/day, total: 1.462}
        energy: {unit: c/kWh, total: 5.522}
      EBPLCT3:
        fixed: {unit: $/day, total: 1.462}
        energy: {unit: c/kWh, total: 5.522}
      EBPMPT1:
        fixed: {unit: $/day, total: 2.147}
        energy: {unit: c/kWh, total: 10.892}
      EBPMPT2:
        fixed: {unit: $/day, total: 2.223}
        energy: {unit: c/kWh, total: 10.892}
      EBPMPT3:
        fixed: {unit: $/day, total: 2.333}
        energy: {unit: c/kWh, total: 10.892}
      EBTDEMT1:
        fixed: {unit: $/day, total: 1.260}
        peak_demand: {unit: $/kW/month, total: 3.627}
        energy: {unit: c/kWh, total: 8.006}
      EBTOUET2:
        fixed_band_1: {unit: $/day, total: 1.358}
        fixed_band_2: {unit: $/day, total: 1.740}
        fixed_band_3: {unit: $/day, total: 2.121}
        fixed_band_4: {unit: $/day, total: 2.503}
        fixed_band_5: {unit: $/day, total: 2.884}
        day_energy: {unit: c/kWh, total: 3.612}
        evening_energy: {unit: c/kWh, total: 29.686}
        night_energy: {unit: c/kWh, total: 10.541}
      EBTOUET3:
        fixed_band_1: {unit: $/day, total: 1.358}
        fixed_band_2: {unit: $/day, total: 1.740}
        fixed_band_3: {unit: $/day, total: 2.121}
        fixed_band_4: {unit: $/day, total: 2.503}
        fixed_band_5: {unit: $/day, total: 2.884}
        day_energy: {unit: c/kWh, total: 3.612}
        evening_energy: {unit: c/kWh, total: 29.681}
        night_energy: {unit: c/kWh, total: 10.536}
      EC22BT3:
        capacity: {unit: $/kVA/month, total: 5.739}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 113.767}
        demand: {unit: $/kVA/month, total: 5.021}
        energy: {unit: c/kWh, total: 2.193}
      EC22BTOUT1:
        off_peak_capacity: {unit: $/kVA/month, total: 3.518}
        capacity: {unit: $/kVA/month, total: 0.988}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 85.056}
        peak_demand: {unit: $/kVA/month, total: 49.593}
        off_peak_energy: {unit: c/kWh, total: 4.792}
        peak_energy: {unit: c/kWh, total: 1.298}
      EC22BTOUT2:
        off_peak_capacity: {unit: $/kVA/month, total: 3.518}
        capacity: {unit: $/kVA/month, total: 1.474}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 85.056}
        peak_demand: {unit: $/kVA/month, total: 49.593}
        off_peak_energy: {unit: c/kWh, total: 4.792}
        peak_energy: {unit: c/kWh, total: 1.298}
      EC22BTOUT3:
        off_peak_capacity: {unit: $/kVA/month, total: 3.518}
        capacity: {unit: $/kVA/month, total: 1.985}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 85.056}
        peak_demand: {unit: $/kVA/month, total: 49.593}
        off_peak_energy: {unit: c/kWh, total: 4.792}
        peak_energy: {unit: c/kWh, total: 1.298}
      EC22LT1:
        capacity: {unit: $/kVA/month, total: 8.875}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 108.165}
        demand: {unit: $/kVA/month, total: 10.100}
        energy: {unit: c/kWh, total: 2.193}
      EC22LT2:
        capacity: {unit: $/kVA/month, total: 9.361}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 108.165}
        demand: {unit: $/kVA/month, total: 10.100}
        energy: {unit: c/kWh, total: 2.193}
      EC22LT3:
        capacity: {unit: $/kVA/month, total: 9.872}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 108.165}
        demand: {unit: $/kVA/month, total: 10.100}
        energy: {unit: c/kWh, total: 2.193}
      EC22LTOUT1:
        off_peak_capacity: {unit: $/kVA/month, total: 7.036}
        capacity: {unit: $/kVA/month, total: 0.988}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 85.056}
        peak_demand: {unit: $/kVA/month, total: 58.891}
        off_peak_energy: {unit: c/kWh, total: 4.792}
        peak_energy: {unit: c/kWh, total: 1.298}
      EC33T1:
        capacity: {unit: $/kVA/month, total: 4.158}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 127.850}
        demand: {unit: $/kVA/month, total: 4.130}
        energy: {unit: c/kWh, total: 2.193}
      EC33T2:
        capacity: {unit: $/kVA/month, total: 4.644}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 127.850}
        demand: {unit: $/kVA/month, total: 4.130}
        energy: {unit: c/kWh, total: 2.193}
      EC33T3:
        capacity: {unit: $/kVA/month, total: 5.155}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 127.850}
        demand: {unit: $/kVA/month, total: 4.130}
        energy: {unit: c/kWh, total: 2.193}
      EC66T1:
        capacity: {unit: $/kVA/month, total: 3.466}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 190.738}
        demand: {unit: $/kVA/month, total: 3.989}
        energy: {unit: c/kWh, total: 2.193}
      EC66T2:
        capacity: {unit: $/kVA/month, total: 3.952}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 190.738}
        demand: {unit: $/kVA/month, total: 3.989}
        energy: {unit: c/kWh, total: 2.193}
      EC66T3:
        capacity: {unit: $/kVA/month, total: 4.463}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 190.738}
        demand: {unit: $/kVA/month, total: 3.989}
        energy: {unit: c/kWh, total: 2.193}
      EC66TOUT1:
        off_peak_capacity: {unit: $/kVA/month, total: 5.277}
        capacity: {unit: $/kVA/month, total: 0.988}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 85.056}
        peak_demand: {unit: $/kVA/month, total: 15.541}
        off_peak_energy: {unit: c/kWh, total: 4.792}
        peak_energy: {unit: c/kWh, total: 1.298}
      EC66TOUT3:
        off_peak_capacity: {unit: $/kVA/month, total: 5.277}
        capacity: {unit: $/kVA/month, total: 1.985}
        connection_units: {unit: $/day, total: 6.980}
        fixed: {unit: $/day, total: 85.056}
        peak_demand: {unit: $/kVA/month, total: 15.541}
        off_peak_energy: {unit: c/kWh, total: 4.792}
        peak_energy: {unit: c/kWh, total: 1.298}
      EDLTT1:
        fixed: {unit: $/day, total: 342.547}
        kva_demand: {unit: $/kVA/month, total: 22.833}
        kw_demand: {unit: $/kW/month, total: 25.370}
        energy: {unit: c/kWh, total: 3.470}
      EDLTT2:
        fixed: {unit: $/day, total: 342.547}
        kva_demand: {unit: $/kVA/month, total: 23.680}
        kw_demand: {unit: $/kW/month, total: 26.310}
        energy: {unit: c/kWh, total: 3.416}
      EDLTT3:
        fixed: {unit: $/day, total: 342.547}
        kva_demand: {unit: $/kVA/month, total: 25.199}
        kw_demand: {unit: $/kW/month, total: 27.998}
        energy: {unit: c/kWh, total: 3.327}
      EDMTT1:
        fixed: {unit: $/day, total: 130.325}
        kva_demand: {unit: $/kVA/month, total: 23.336}
        kw_demand: {unit: $/kW/month, total: 25.930}
        energy: {unit: c/kWh, total: 3.904}
      EDMTT2:
        fixed: {unit: $/day, total: 130.325}
        kva_demand: {unit: $/kVA/month, total: 23.680}
        kw_demand: {unit: $/kW/month, total: 26.310}
        energy: {unit: c/kWh, total: 3.853}
      EDMTT3:
        fixed: {unit: $/day, total: 130.325}
        kva_demand: {unit: $/kVA/month, total: 25.199}
        kw_demand: {unit: $/kW/month, total: 27.998}
        energy: {unit: c/kWh, total: 3.717}
      EDSTT1:
        fixed: {unit: $/day, total: 40.239}
        kva_demand: {unit: $/kVA/month, total: 23.565}
        kw_demand: {unit: $/kW/month, total: 26.185}
        energy: {unit: c/kWh, total: 3.901}
      EDSTT2:
        fixed: {unit: $/day, total: 40.239}
        kva_demand: {unit: $/kVA/month, total: 23.680}
        kw_demand: {unit: $/kW/month, total: 26.310}
        energy: {unit: c/kWh, total: 3.901}
      EDSTT3:
        fixed: {unit: $/day, total: 40.239}
        kva_demand: {unit: $/kVA/month, total: 25.199}
        kw_demand: {unit: $/kW/month, total: 27.998}
        energy: {unit: c/kWh, total: 3.664}
      ELPLCT1:
        fixed: {unit: $/day, total: 39.585}
        energy: {unit: c/kWh, total: 10.482}
      ELPLCT2:
        fixed: {unit: $/day, total: 39.585}
        energy: {unit: c/kWh, total: 10.430}
      ELPLCT3:
        fixed: {unit: $/day, total: 39.585}
        energy: {unit: c/kWh, total: 10.280}
      ELSLCT1:
        energy: {unit: c/kWh, total: 10.482}
      ELSLCT2:
        energy: {unit: c/kWh, total: 10.430}
      ELSLCT3:
        energy: {unit: c/kWh, total: 10.280}
      ELTOUDT1:
        fixed: {unit: $/day, total: 175.770}
        excess_demand: {unit: $/kVA/month, total: 1.739}
        peak_demand: {unit: $/kVA/month, total: 16.756}
        energy: {unit: c/kWh, total: 4.445}
      ELTOUDT2:
        fixed: {unit: $/day, total: 177.675}
        excess_demand: {unit: $/kVA/month, total: 1.884}
        peak_demand: {unit: $/kVA/month, total: 17.477}
        energy: {unit: c/kWh, total: 4.025}
      ELTOUDT3:
        fixed: {unit: $/day, total: 178.812}
        excess_demand: {unit: $/kVA/month, total: 2.139}
        peak_demand: {unit: $/kVA/month, total: 18.754}
        energy: {unit: c/kWh, total: 3.875}
      ERDEMT1:
        fixed: {unit: $/day, total: 1.208}
        peak_demand: {unit: $/kW/month, total: 7.427}
        energy: {unit: c/kWh, total: 4.262}
      ERDEMT2:
        fixed: {unit: $/day, total: 1.208}
        peak_demand: {unit: $/kW/month, total: 7.728}
        energy: {unit: c/kWh, total: 4.091}
      ERDEMT3:
        fixed: {unit: $/day, total: 1.208}
        peak_demand: {unit: $/kW/month, total: 7.575}
        energy: {unit: c/kWh, total: 4.210}
      ESTOUDT1:
        fixed: {unit: $/day, total: 35.802}
        non_summer_demand: {unit: $/kW/month, total: 11.142}
        summer_demand: {unit: $/kW/month, total: 75.401}
        non_summer_energy: {unit: c/kWh, total: 7.289}
        summer_energy: {unit: c/kWh, total: 1.541}
      ESTOUDT2:
        fixed: {unit: $/day, total: 35.802}
        non_summer_demand: {unit: $/kW/month, total: 12.082}
        summer_demand: {unit: $/kW/month, total: 76.341}
        non_summer_energy: {unit: c/kWh, total: 7.316}
        summer_energy: {unit: c/kWh, total: 1.568}
      ESTOUDT3:
        fixed: {unit: $/day, total: 35.802}
        non_summer_demand: {unit: $/kW/month, total: 13.770}
        summer_demand: {unit: $/kW/month, total: 78.029}
        non_summer_energy: {unit: c/kWh, total: 7.374}
        summer_energy: {unit: c/kWh, total: 1.626}
      EVCT1:
        energy: {unit: c/kWh, total: 4.552}
      EVCT2:
        energy: {unit: c/kWh, total: 4.552}
      EVCT3:
        energy: {unit: c/kWh, total: 4.552}
      EVNT1:
        energy: {unit: c/kWh, total: 3.779}
      EVNT2:
        energy: {unit: c/kWh, total: 3.779}
      EVNT3:
        energy: {unit: c/kWh, total: 3.779}
      EVUT1:
        energy: {unit: c/kWh, total: 14.670}
      EVUT2:
        energy: {unit: c/kWh, total: 14.670}
      EVUT3:
        energy: {unit: c/kWh, total: 14.670}
      MBDEMT4:
        fixed: {unit: $/day, total: 1.316}
        peak_demand: {unit: $/kW/month, total: 6.073}
        energy: {unit: c/kWh, total: 7.181}
      MBIBT4:
        fixed: {unit: $/day, total: 1.442}
        block_1: {unit: c/kWh, total: 4.703}
        block_2: {unit: c/kWh, total: 10.825}
        block_3: {unit: c/kWh, total: 10.825}
      MBPLCT4:
        fixed: {unit: $/day, total: 1.430}
        energy: {unit: c/kWh, total: 4.979}
      MBTDEMT4:
        fixed: {unit: $/day, total: 1.316}
        peak_demand: {unit: $/kW/month, total: 3.184}
        energy: {unit: c/kWh, total: 6.093}
      MBTOUET4:
        fixed_band_1: {unit: $/day, total: 1.316}
        fixed_band_2: {unit: $/day, total: 1.587}
        fixed_band_3: {unit: $/day, total: 1.857}
        fixed_band_4: {unit: $/day, total: 2.126}
        fixed_band_5: {unit: $/day, total: 2.396}
        day_energy: {unit: c/kWh, total: 2.767}
        evening_energy: {unit: c/kWh, total: 24.485}
        night_energy: {unit: c/kWh, total: 7.694}
      MDMTT4:
        fixed: {unit: $/day, total: 84.342}
        kva_demand: {unit: $/kVA/month, total: 11.051}
        kw_demand: {unit: $/kW/month, total: 12.278}
        energy: {unit: c/kWh, total: 2.002}
      MDSTT4:
        fixed: {unit: $/day, total: 27.808}
        kva_demand: {unit: $/kVA/month, total: 12.057}
        kw_demand: {unit: $/kW/month, total: 13.396}
        energy: {unit: c/kWh, total: 2.168}
      MLPLCT4:
        fixed: {unit: $/day, total: 27.357}
        energy: {unit: c/kWh, total: 30.213}
      MLSLCT4:
        energy: {unit: c/kWh, total: 30.213}
      MLTOUDT4:
        fixed: {unit: $/day, total: 107.871}
        excess_demand: {unit: $/kVA/month, total: 1.180}
        peak_demand: {unit: $/kVA/month, total: 10.931}
        energy: {unit: c/kWh, total: 4.068}
      MRDEMT4:
        fixed: {unit: $/day, total: 1.316}
        peak_demand: {unit: $/kW/month, total: 6.185}
        energy: {unit: c/kWh, total: 3.872}
      MRIBT4:
        fixed: {unit: $/day, total: 1.442}
        block_1: {unit: c/kWh, total: 4.868}
        block_2: {unit: c/kWh, total: 8.297}
        block_3: {unit: c/kWh, total: 8.297}
      MVCT4:
        energy: {unit: c/kWh, total: 3.260}
      MVNT4:
        energy: {unit: c/kWh, total: 2.487}
      MVUT4:
        energy: {unit: c/kWh, total: 1.362}
      WBIBT1:
        fixed: {unit: $/day, total: 2.193}
        block_1: {unit: c/kWh, total: 10.528}
        block_2: {unit: c/kWh, total: 38.903}
        block_3: {unit: c/kWh, total: 38.903}
      WBIBT2:
        fixed: {unit: $/day, total: 2.193}
        block_1: {unit: c/kWh, total: 10.528}
        block_2: {unit: c/kWh, total: 38.903}
        block_3: {unit: c/kWh, total: 38.903}
      WBIBT3:
        fixed: {unit: $/day, total: 2.193}
        block_1: {unit: c/kWh, total: 10.528}
        block_2: {unit: c/kWh, total: 38.903}
        block_3: {unit: c/kWh, total: 38.903}
      WBPLCT1:
        fixed: {unit: $/day, total: 2.175}
        energy: {unit: c/kWh, total: 9.644}
      WBPLCT2:
        fixed: {unit: $/day, total: 2.175}
        energy: {unit: c/kWh, total: 9.644}
      WBPLCT3:
        fixed: {unit: $/day, total: 2.175}
        energy: {unit: c/kWh, total: 9.644}
      WBTDEMT1:
        fixed: {unit: $/day, total: 1.798}
        peak_demand: {unit: $/kW/month, total: 5.098}
        energy: {unit: c/kWh, total: 26.427}
      WBTDEMT2:
        fixed: {unit: $/day, total: 1.798}
        peak_demand: {unit: $/kW/month, total: 5.349}
        energy: {unit: c/kWh, total: 26.333}
      WBTDEMT3:
        fixed: {unit: $/day, total: 1.798}
        peak_demand: {unit: $/kW/month, total: 5.500}
        energy: {unit: c/kWh, total: 26.255}
      WBTOUET1:
        fixed_band_1: {unit: $/day, total: 1.896}
        fixed_band_2: {unit: $/day, total: 2.694}
        fixed_band_3: {unit: $/day, total: 3.491}
        fixed_band_4: {unit: $/day, total: 4.289}
        fixed_band_5: {unit: $/day, total: 5.086}
        day_energy: {unit: c/kWh, total: 7.099}
        evening_energy: {unit: c/kWh, total: 75.103}
        night_energy: {unit: c/kWh, total: 41.938}
      WDMTT2:
        fixed: {unit: $/day, total: 300.257}
        kva_demand: {unit: $/kVA/month, total: 66.011}
        kw_demand: {unit: $/kW/month, total: 73.345}
        energy: {unit: c/kWh, total: 8.018}
      WDMTT3:
        fixed: {unit: $/day, total: 300.257}
        kva_demand: {unit: $/kVA/month, total: 67.530}
        kw_demand: {unit: $/kW/month, total: 75.033}
        energy: {unit: c/kWh, total: 7.882}
      WDSTT1:
        fixed: {unit: $/day, total: 82.507}
        kva_demand: {unit: $/kVA/month, total: 65.896}
        kw_demand: {unit: $/kW/month, total: 73.220}
        energy: {unit: c/kWh, total: 7.826}
      WDSTT2:
        fixed: {unit: $/day, total: 82.507}
        kva_demand: {unit: $/kVA/month, total: 66.011}
        kw_demand: {unit: $/kW/month, total: 73.345}
        energy: {unit: c/kWh, total: 7.826}
      WDSTT3:
        fixed: {unit: $/day, total: 82.507}
        kva_demand: {unit: $/kVA/month, total: 67.530}
        kw_demand: {unit: $/kW/month, total: 75.033}
        energy: {unit: c/kWh, total: 7.589}
      WLPLCT1:
        fixed: {unit: $/day, total: 81.040}
        energy: {unit: c/kWh, total: 51.099}
      WLPLCT2:
        fixed: {unit: $/day, total: 81.040}
        energy: {unit: c/kWh, total: 51.047}
      WLPLCT3:
        fixed: {unit: $/day, total: 81.040}
        energy: {unit: c/kWh, total: 50.897}
      WLSLCT1:
        energy: {unit: c/kWh, total: 51.099}
      WLSLCT2:
        energy: {unit: c/kWh, total: 51.047}
      WLSLCT3:
        energy: {unit: c/kWh, total: 50.897}
      WLTOUDT1:
        fixed: {unit: $/day, total: 586.659}
        excess_demand: {unit: $/kVA/month, total: 4.765}
        peak_demand: {unit: $/kVA/month, total: 58.606}
        energy: {unit: c/kWh, total: 15.856}
      WLTOUDT2:
        fixed: {unit: $/day, total: 588.564}
        excess_demand: {unit: $/kVA/month, total: 4.910}
        peak_demand: {unit: $/kVA/month, total: 59.327}
        energy: {unit: c/kWh, total: 15.436}
      WLTOUDT3:
        fixed: {unit: $/day, total: 589.701}
        excess_demand: {unit: $/kVA/month, total: 5.165}
        peak_demand: {unit: $/kVA/month, total: 60.604}
        energy: {unit: c/kWh, total: 15.286}
      WRDEMT1:
        fixed: {unit: $/day, total: 1.746}
        peak_demand: {unit: $/kW/month, total: 22.388}
        energy: {unit: c/kWh, total: 17.418}
      WRDEMT2:
        fixed: {unit: $/day, total: 1.746}
        peak_demand: {unit: $/kW/month, total: 22.689}
        energy: {unit: c/kWh, total: 17.247}
      WRDEMT3:
        fixed: {unit: $/day, total: 1.746}
        peak_demand: {unit: $/kW/month, total: 22.536}
        energy: {unit: c/kWh, total: 17.366}
      WRIBT1:
        fixed: {unit: $/day, total: 2.184}
        block_1: {unit: c/kWh, total: 11.375}
        block_2: {unit: c/kWh, total: 41.773}
        block_3: {unit: c/kWh, total: 41.773}
      WRIBT2:
        fixed: {unit: $/day, total: 2.184}
        block_1: {unit: c/kWh, total: 11.375}
        block_2: {unit: c/kWh, total: 41.773}
        block_3: {unit: c/kWh, total: 41.773}
      WRIBT3:
        fixed: {unit: $/day, total: 2.184}
        block_1: {unit: c/kWh, total: 11.375}
        block_2: {unit: c/kWh, total: 41.773}
        block_3: {unit: c/kWh, total: 41.773}
      WRTDEMT1:
        fixed: {unit: $/day, total: 1.746}
        peak_demand: {unit: $/kW/month, total: 5.880}
        energy: {unit: c/kWh, total: 26.793}
      WRTDEMT2:
        fixed: {unit: $/day, total: 1.746}
        peak_demand: {unit: $/kW/month, total: 6.181}
        energy: {unit: c/kWh, total: 26.622}
      WRTDEMT3:
        fixed: {unit: $/day, total: 1.746}
        peak_demand: {unit: $/kW/month, total: 6.028}
        energy: {unit: c/kWh, total: 26.741}
      WRTOUET1:
        fixed: {unit: $/day, total: 1.798}
        day_energy: {unit: c/kWh, total: 7.161}
        evening_energy: {unit: c/kWh, total: 59.684}
        night_energy: {unit: c/kWh, total: 24.912}
      WRTOUET2:
        fixed: {unit: $/day, total: 1.798}
        day_energy: {unit: c/kWh, total: 7.145}
        evening_energy: {unit: c/kWh, total: 59.927}
        night_energy: {unit: c/kWh, total: 24.895}
      WRTOUET3:
        fixed: {unit: $/day, total: 1.798}
        day_energy: {unit: c/kWh, total: 6.755}
        evening_energy: {unit: c/kWh, total: 60.760}
        night_energy: {unit: c/kWh, total: 24.607}
      WSTOUDT1:
        fixed: {unit: $/day, total: 103.396}
        non_summer_demand: {unit: $/kW/month, total: 42.380}
        summer_demand: {unit: $/kW/month, total: 218.386}
        non_summer_energy: {unit: c/kWh, total: 10.713}
        summer_energy: {unit: c/kWh, total: 1.541}
      WSTOUDT3:
        fixed: {unit: $/day, total: 103.396}
        non_summer_demand: {unit: $/kW/month, total: 45.008}
        summer_demand: {unit: $/kW/month, total: 221.014}
        non_summer_energy: {unit: c/kWh, total: 10.798}
        summer_energy: {unit: c/kWh, total: 1.626}
      WVCT1:
        energy: {unit: c/kWh, total: 7.522}
      WVCT2:
        energy: {unit: c/kWh, total: 7.522}
      WVCT3:
        energy: {unit: c/kWh, total: 7.522}
      WVNT1:
        energy: {unit: c/kWh, total: 6.749}
      WVNT2:
        energy: {unit: c/kWh, total: 6.749}
      WVNT3:
        energy: {unit: c/kWh, total: 6.749}
      WVUT1:
        energy: {unit: c/kWh, total: 16.495}
      WVUT2:
        energy: {unit: c/kWh, total: 16.495}
      WVUT3:
        energy: {unit: c/kWh, total: 16.495}
  - source: "github.com/yehezkieled/standardise_network_tariff_tables data/tariffdb/tables/rate.csv @31c5ca74 (model-transcribed), its monthly rate over 30.4375 days"
    official: false
    prices:
      EBPMPT1:
        minimum_capacity: {unit: $/kW/day, total: 0.12537166}
        remaining_capacity: {unit: $/kW/day, total: 0.37851335}
      EBPMPT2:
        minimum_capacity: {unit: $/kW/day, total: 0.12537166}
        remaining_capacity: {unit: $/kW/day, total: 0.37851335}
      EBPMPT3:
        minimum_capacity: {unit: $/kW/day, total: 0.12537166}
        remaining_capacity: {unit: $/kW/day, total: 0.37851335}
