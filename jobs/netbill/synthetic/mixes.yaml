# Each network's customers. docs/synthetic-data.md describes the keys. Every figure is assumed.

evoenergy:
  first_nmi: 7001000001
  winter: 0.65
  summer: 0.15
  accumulation: 75
  tariffs:
    - {code: "011", customers: 60000, kwh: 6500, shape: home, solar: 15}
    - {code: "015", customers: 30000, kwh: 5600, shape: home, solar: 25}
    - {code: "017", customers: 25000, kwh: 5800, shape: home, solar: 35}
    - {code: "023", customers: 25000, kwh: 5800, shape: home, solar: 35}
    - {code: "025", customers: 50000, kwh: 5800, shape: home, solar: 30}
    - {code: "021", customers: 2500, kwh: 8400, shape: home, solar: 15}
    - {code: "041", customers: 7000, kwh: 14500, shape: shop, solar: 5}
    - {code: "091", customers: 2700, kwh: 40000, shape: shop, solar: 5}
    - {code: "106", customers: 6000, kwh: 68000, shape: shop, solar: 5}
    - {code: "101", customers: 1500, kwh: 435000, shape: shop}
    - {code: "103", customers: 110, kwh: 720000, shape: plant}
    - {code: "122", customers: 40, kwh: 6100000, shape: plant}
  controlled:
    - {code: "060", percent: 2.5, kwh: 2150}
    - {code: "070", percent: 14, kwh: 2280}
  featured: ["103", "101", "103", "122"]

energex:
  first_nmi: 3110000001
  winter: 0.12
  summer: 0.35
  accumulation: 90
  tariffs:
    - {code: "8400", customers: 550000, kwh: 5200, shape: home, solar: 35}
    - {code: "6900", customers: 600000, kwh: 5600, shape: home, solar: 45}
    - {code: "3900", customers: 250000, kwh: 5200, shape: home, solar: 45}
    - {code: "8500", customers: 55000, kwh: 14000, shape: shop, solar: 10}
    - {code: "6800", customers: 45000, kwh: 22000, shape: shop, solar: 10}
    - {code: "3800", customers: 20000, kwh: 22000, shape: shop, solar: 10}
    - {code: "8300", customers: 4000, kwh: 300000, shape: shop}
    - {code: "7200", customers: 7000, kwh: 600000, shape: plant}
    - {code: "4000", customers: 300, kwh: 9000000, shape: plant, values: {dlf: "1.014", connection_units: "11"}}
  controlled:
    - {code: "9000", percent: 12, kwh: 1700}
    - {code: "9100", percent: 30, kwh: 1600}
  featured: ["7200", "4000", "8300"]

ergon:
  first_nmi: 3030000001
  winter: 0.05
  summer: 0.5
  accumulation: 90
  tariffs:
    - {code: ERIBT1, customers: 280000, kwh: 5600, shape: home, solar: 30}
    - {code: ERTOUET1, customers: 250000, kwh: 6000, shape: home, solar: 40}
    - {code: ERTDEMT1, customers: 90000, kwh: 6000, shape: home, solar: 40}
    - {code: EBIBT1, customers: 40000, kwh: 14000, shape: shop, solar: 8}
    - {code: EBTOUET1, customers: 40000, kwh: 18000, shape: shop, solar: 8}
    - {code: EBTDEMT1, customers: 20000, kwh: 25000, shape: shop, solar: 8}
    - {code: ELTOUDT1, customers: 4000, kwh: 600000, shape: plant}
    - {code: EDSTT1, customers: 3000, kwh: 250000, shape: shop}
    - code: EC22BT1
      customers: 150
      kwh: 9000000
      shape: plant
      values: {dlf: "1.035", connection_units: "11", power_factor: "0.9"}
      sized: {authorised_kva: 2}
  controlled:
    - {code: EVNT1, percent: 12, kwh: 1700}
    - {code: EVCT1, percent: 35, kwh: 1900}
  featured: [ELTOUDT1, EC22BT1, EDSTT1]

ausgrid:
  first_nmi: 4102000001
  winter: 0.3
  summer: 0.25
  accumulation: 90
  tariffs:
    - {code: EA010, customers: 650000, kwh: 4800, shape: home}
    - {code: EA025, customers: 500000, kwh: 5500, shape: home, solar: 30, export: EA029}
    - {code: EA116, customers: 400000, kwh: 5200, shape: home, solar: 30, export: EA029}
    - {code: EA111, customers: 60000, kwh: 5200, shape: home, solar: 15, export: EA029}
    - {code: EA050, customers: 50000, kwh: 11000, shape: shop}
    - {code: EA225, customers: 65000, kwh: 18000, shape: shop, solar: 8, export: EA029}
    - {code: EA256, customers: 45000, kwh: 22000, shape: shop, solar: 8, export: EA029}
    - {code: EA302, customers: 15000, kwh: 125000, shape: shop}
    - {code: EA305, customers: 10000, kwh: 350000, shape: shop}
    - {code: EA310, customers: 3500, kwh: 1800000, shape: plant}
  controlled:
    - {code: EA030, percent: 18, kwh: 2000}
    - {code: EA040, percent: 8, kwh: 2000}
  featured: [EA305, EA302, EA310]

endeavour:
  first_nmi: 4310000001
  winter: 0.3
  summer: 0.4
  accumulation: 90
  tariffs:
    - {code: N70, customers: 480000, kwh: 5600, shape: home}
    - {code: N71, customers: 420000, kwh: 6000, shape: home, solar: 40, export: N61}
    - {code: N72, customers: 30000, kwh: 6000, shape: home, solar: 40, export: N61}
    - {code: N73, customers: 70000, kwh: 6000, shape: home, solar: 40, export: N61}
    - {code: N91, customers: 75000, kwh: 22000, shape: shop, solar: 8, export: N61}
    - {code: N92, customers: 10000, kwh: 30000, shape: shop, solar: 8, export: N61}
    - {code: N19, customers: 5500, kwh: 650000, shape: plant}
    - {code: N29, customers: 300, kwh: 6500000, shape: plant}
  controlled:
    - {code: N50, percent: 22, kwh: 2100}
    - {code: N54, percent: 7, kwh: 2100}
  featured: [N19, N29]

essential:
  first_nmi: 4001000001
  winter: 0.35
  summer: 0.3
  accumulation: 90
  tariffs:
    - {code: BLNN2AU, customers: 380000, kwh: 5000, shape: home}
    - {code: BLNRSS2, customers: 260000, kwh: 5400, shape: home, solar: 45, export: BLNREX2}
    - {code: BLNT3AL, customers: 150000, kwh: 5400, shape: home, solar: 45}
    - {code: BLND1AR, customers: 5000, kwh: 7000, shape: home, solar: 30}
    - {code: BLNN1AU, customers: 45000, kwh: 11000, shape: shop}
    - {code: BLNBSS1, customers: 40000, kwh: 20000, shape: shop, solar: 12, export: BLNBEX1}
    - {code: BLND3AO, customers: 4000, kwh: 550000, shape: plant}
    - {code: BLND3TO, customers: 600, kwh: 300000, shape: shop}
    - {code: BLNS1AO, customers: 100, kwh: 900000, shape: plant}
  controlled:
    - {code: BLNC1AU, percent: 35, kwh: 1900}
    - {code: BLNC2AU, percent: 12, kwh: 1900}
  featured: [BLND3AO, BLNS1AO, BLND3TO]

sapn:
  first_nmi: 2001000001
  winter: 0.3
  summer: 0.35
  accumulation: 85
  tariffs:
    - {code: RSR, customers: 340000, kwh: 4000, shape: home, solar: 30}
    - {code: RTOU, customers: 450000, kwh: 4500, shape: home, solar: 50}
    - {code: RESELE, customers: 25000, kwh: 7500, shape: home, solar: 80}
    - {code: BSR, customers: 40000, kwh: 10000, shape: shop, solar: 10}
    - {code: SBTOU, customers: 50000, kwh: 12300, shape: shop, solar: 20}
    - {code: SBELE, customers: 5000, kwh: 20000, shape: shop, solar: 40}
    - {code: MBTOUD, customers: 3000, kwh: 90000, shape: shop}
    - {code: LBAD, customers: 4500, kwh: 650000, shape: plant}
    - {code: LBMD, customers: 500, kwh: 400000, shape: shop}
  controlled:
    - {percent: 28, kwh: 1800}
  featured: [LBAD, MBTOUD, LBMD]

tasnetworks:
  first_nmi: 8000000001
  winter: 0.75
  summer: 0.05
  accumulation: 25
  tariffs:
    - {code: TAS31, customers: 110000, kwh: 7000, shape: home, solar: 12}
    - {code: TAS93, customers: 135000, kwh: 8200, shape: home, solar: 25}
    - {code: TAS87, customers: 4000, kwh: 8200, shape: home, solar: 25}
    - {code: TAS97, customers: 4000, kwh: 13000, shape: home, solar: 70}
    - {code: TAS22, customers: 20000, kwh: 9000, shape: shop, solar: 5}
    - {code: TAS94, customers: 16000, kwh: 35000, shape: shop, solar: 8}
    - {code: TAS88, customers: 1000, kwh: 60000, shape: shop}
    - {code: TAS75, customers: 2000, kwh: 45000, shape: plant}
    - {code: TAS89, customers: 600, kwh: 500000, shape: plant}
    - {code: TASSDM, customers: 120, kwh: 5000000, shape: plant, sized: {specified_kva: 1.8}}
  controlled:
    - {code: TAS61, percent: 8, kwh: 1700}
  featured: [TAS89, TASSDM, TAS88, TAS75]

powercor:
  first_nmi: 6203000001
  winter: 0.45
  summer: 0.25
  accumulation: 2
  tariffs:
    - {code: D1, customers: 450000, kwh: 4800, shape: home, solar: 15}
    - {code: PRTOU, then: {2026-07: PRSTOU}, customers: 330000, kwh: 5200, shape: home, solar: 45}
    - {code: PRTOU, then: {2026-07: PRCER}, customers: 25000, kwh: 7000, shape: home, solar: 100}
    - {code: ND1, customers: 50000, kwh: 11000, shape: shop, solar: 8}
    - {code: NDTOU, customers: 45000, kwh: 16000, shape: shop, solar: 8}
    - {code: NDD, customers: 5000, kwh: 25000, shape: shop, solar: 8}
    - {code: NDM, customers: 4000, kwh: 80000, shape: shop, solar: 8}
    - {code: LLV1, customers: 1200, kwh: 600000, shape: shop}
    - {code: LLV2, customers: 1500, kwh: 900000, shape: plant}
    - {code: LLVT2, then: {2026-07: LLV3}, customers: 300, kwh: 700000, shape: plant}
    - {code: HV2, customers: 200, kwh: 7000000, shape: plant}
  controlled:
    - {code: DD1, percent: 20, kwh: 2100}
  featured: [LLV2, LLVT2, HV2, LLV1]

citipower:
  first_nmi: 6102000001
  winter: 0.45
  summer: 0.2
  accumulation: 2
  tariffs:
    - {code: C1R, customers: 200000, kwh: 4000, shape: home, solar: 4}
    - {code: CRTOU, then: {2026-07: CRSTOU}, customers: 80000, kwh: 4400, shape: home, solar: 18}
    - {code: CRTOU, then: {2026-07: CRCER}, customers: 7000, kwh: 6500, shape: home, solar: 100}
    - {code: C1G, customers: 22000, kwh: 12000, shape: shop, solar: 3}
    - {code: CGTOU, customers: 22000, kwh: 17000, shape: shop, solar: 3}
    - {code: CG, customers: 2000, kwh: 25000, shape: shop}
    - {code: CMG, customers: 5000, kwh: 80000, shape: shop}
    - {code: CLLV1, customers: 1800, kwh: 800000, shape: shop}
    - {code: CLLVT2, then: {2026-07: CLLV2}, customers: 700, kwh: 800000, shape: plant}
    - {code: CHV1, customers: 90, kwh: 6000000, shape: plant}
  controlled:
    - {code: CDS, percent: 6, kwh: 1800}
  featured: [CLLV1, CLLVT2, CHV1]

united:
  first_nmi: 6407000001
  winter: 0.45
  summer: 0.22
  accumulation: 2
  tariffs:
    - {code: LVS1R, customers: 450000, kwh: 4600, shape: home, solar: 10}
    - {code: URTOU, then: {2026-07: URSTOU}, customers: 180000, kwh: 5000, shape: home, solar: 35}
    - {code: URTOU, then: {2026-07: URCER}, customers: 15000, kwh: 7000, shape: home, solar: 100}
    - {code: LVM1R, customers: 28000, kwh: 11000, shape: shop, solar: 5}
    - {code: LVTOU, customers: 25000, kwh: 17000, shape: shop, solar: 5}
    - {code: LVMKW1R, customers: 7000, kwh: 50000, shape: shop, solar: 5}
    - {code: LVKVATOU1, customers: 1500, kwh: 600000, shape: shop}
    - {code: LVKVATOU2, customers: 2000, kwh: 800000, shape: plant}
    - {code: HVKVATOU2, customers: 90, kwh: 7000000, shape: plant}
  controlled:
    - {code: LVDed, percent: 8, kwh: 1900}
  featured: [LVKVATOU2, HVKVATOU2, LVKVATOU1]

jemena:
  first_nmi: 6001000001
  winter: 0.45
  summer: 0.22
  accumulation: 2
  tariffs:
    - {code: A100, customers: 250000, kwh: 4200, shape: home, solar: 10}
    - {code: A120, then: {2026-07: A130}, customers: 90000, kwh: 4600, shape: home, solar: 35}
    - {code: A120, then: {2026-07: A10E}, customers: 8000, kwh: 6500, shape: home, solar: 100}
    - {code: A200, customers: 11000, kwh: 10000, shape: shop, solar: 5}
    - {code: A210, customers: 15000, kwh: 17000, shape: shop, solar: 5}
    - {code: A230, customers: 3500, kwh: 90000, shape: shop}
    - {code: A30C, customers: 1200, kwh: 500000, shape: plant}
    - {code: A40T, customers: 80, kwh: 8000000, shape: plant}
  controlled:
    - {code: A180, percent: 5, kwh: 1900}
  featured: [A30C, A230, A40T]

ausnet:
  first_nmi: 6305000001
  winter: 0.5
  summer: 0.22
  accumulation: 2
  tariffs:
    - {code: NEE11, customers: 450000, kwh: 4800, shape: home, solar: 15}
    - {code: NAST11, then: {2026-07: NASS11}, customers: 250000, kwh: 5200, shape: home, solar: 45}
    - {code: NAST11, then: {2026-07: RCER11}, customers: 20000, kwh: 7000, shape: home, solar: 100}
    - {code: NEE12, customers: 30000, kwh: 10000, shape: shop, solar: 8}
    - {code: NAST12, customers: 35000, kwh: 16000, shape: shop, solar: 8}
    - {code: NASN21, customers: 5000, kwh: 70000, shape: shop}
    - {code: NSP75, customers: 1200, kwh: 550000, shape: plant, sized: {assigned_kva: 3}}
    - {code: NSP77, customers: 300, kwh: 2800000, shape: plant, sized: {assigned_kva: 3}}
  controlled:
    - {code: NEE30, percent: 12, kwh: 2000}
  featured: [NSP75, NSP77]
