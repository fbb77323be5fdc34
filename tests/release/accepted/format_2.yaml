# Each figure that is no longer release 9f2e6fb's: today's value, under the reason. differences.py prints such lines.

- reason: >
    The sizing finds other works and rules. The valley's net benefit is within 0.05% of the release's, and the others'
    are higher. A front's points are operated plans.
  cascade/project:
    benefit_cost_ratio: 1.50041  # was 1.4998
    energy_gwh: 36.6781  # was 35.6061
    headline/capital: 37.8444  # was 36.6804
    headline/yearly_benefit: 5.19337  # was 5.03161
    headline/yearly_cost: 3.46131  # was 3.35485
    headline/net_benefit: 1.73206  # was 1.67677
    headline/net_benefit_p10: -5.67773  # was -5.50455
    headline/net_benefit_p90: 2.44953  # was 2.37249
    headline/benefit_cost_ratio: 1.50041  # was 1.4998
    headline/npv: 26.0611  # was 25.2291
    headline/energy_gwh: 18.8003  # was 17.7417
    operated/net_benefit: 4.41373  # was 4.35644
    operated/added_benefit: 1.73206  # was 1.67677
    operated/energy_gwh: 36.6781  # was 35.6061
    operated/energy_p90_gwh: 32.2776  # was 31.5372
    operated/added_energy_gwh: 18.8003  # was 17.7417
    operated/settled_net_benefit: 4.45823  # was 4.40573
    plan/East/storage_mcm: 83.7389  # was 77.7982
    plan/East/power_mw: 2.84772  # was 2.9551
    plan/East/energy_gwh: 16.6129  # was 15.9953
    plan/East/height_m: 49.5928  # was 47.3536
    plan/East/area_km2: 4.38694  # was 4.08991
    plan/East/dead_storage_mcm: 8.37389  # was 7.77982
    plan/East/evaporation_mcm: 2.74366  # was 2.6947
    plan/East/capital: 37.8444  # was 36.6804
    plan/East/filling_years: 0.416667  # was 0.25
    plan/East/design_flow_m3s: 6.84179  # was 7.43549
    plan/East/net_head_m: 48.601  # was 46.4066
    plan/East/capacity_factor: 0.665498  # was 0.617475
    plan/East/cost_per_kw: 10761.0  # was 9976.11
    plan/East/cost_per_mwh: 168.711  # was 168.57
    plan/Old/energy_gwh: 20.0652  # was 19.6108
    plan/Old/evaporation_mcm: 2.00936  # was 1.94759
    plan/Old/capacity_factor: 0.762994  # was 0.745715
  config/example:
    benefit_cost_ratio: 2.05111  # was 2.03363
    energy_gwh: 7.71638  # was 8.1816
    headline/capital: 160.691  # was 162.81
    headline/yearly_benefit: 24.4625  # was 24.5883
    headline/yearly_cost: 11.9275  # was 12.0909
    headline/net_benefit: 12.5371  # was 12.4975
    headline/net_benefit_p10: -16.4126  # was -16.8491
    headline/net_benefit_p90: 15.797  # was 15.7759
    headline/benefit_cost_ratio: 2.05111  # was 2.03363
    headline/npv: 228.877  # was 228.153
    headline/chance_of_loss: 0.351  # was 0.358
    headline/energy_gwh: 7.71638  # was 8.1816
    headline/energy_p90_gwh: 6.22714  # was 6.41418
    operated/net_benefit: 17.2099  # was 17.1624
    operated/added_benefit: 12.4944  # was 12.4469
    operated/energy_gwh: 7.71638  # was 8.1816
    operated/energy_p90_gwh: 6.22714  # was 6.41418
    operated/added_energy_gwh: 7.71638  # was 8.1816
    operated/settled_net_benefit: 17.2759  # was 17.2417
    plan/Long Valley/level_m: 453.0  # was 454.0
    plan/Long Valley/storage_mcm: 21.0378  # was 22.7378
    plan/Long Valley/power_mw: 0.49772  # was 0.512421
    plan/Long Valley/energy_gwh: 2.71159  # was 2.82277
    plan/Long Valley/height_m: 36.5946  # was 37.5946
    plan/Long Valley/area_km2: 1.65269  # was 1.74594
    plan/Long Valley/dead_storage_mcm: 7.21162  # was 7.69826
    plan/Long Valley/evaporation_mcm: 1.15623  # was 1.22857
    plan/Long Valley/capital: 26.742  # was 27.6861
    plan/Long Valley/filling_years: 0.5  # was 1.08333
    plan/Long Valley/crest_level_m: 457.465  # was 458.366
    plan/Long Valley/crest_length_m: 291.423  # was 295.992
    plan/Long Valley/surcharge_m: 2.96492  # was 2.8661
    plan/Long Valley/design_flow_m3s: 1.62054  # was 1.62402
    plan/Long Valley/net_head_m: 35.8627  # was 36.8427
    plan/Long Valley/capacity_factor: 0.621494  # was 0.628416
    plan/Long Valley/cost_per_kw: 53724.5  # was 54030.0
    plan/Long Valley/plant_cost_per_kw: 5311.58  # was 5253.3
    plan/Long Valley/cost_per_mwh: 701.726  # was 698.664
    plan/Narrows/evaporation_mcm: 0.025518  # was 0.0254346
    plan/Narrows/filling_years: 0.5  # was 1.08333
    plan/South Gorge/power_mw: 0.590409  # was 0.712047
    plan/South Gorge/energy_gwh: 2.45542  # was 2.53867
    plan/South Gorge/evaporation_mcm: 1.42668  # was 1.44361
    plan/South Gorge/capital: 69.062  # was 69.523
    plan/South Gorge/design_flow_m3s: 1.81744  # was 2.19188
    plan/South Gorge/capacity_factor: 0.474428  # was 0.40672
    plan/South Gorge/cost_per_kw: 55998.5  # was 47079.8
    plan/South Gorge/plant_cost_per_kw: 5052.67  # was 4836.97
    plan/South Gorge/cost_per_mwh: 994.432  # was 976.046
    plan/Plateau/power_mw: 0.437705  # was 0.606867
    plan/Plateau/energy_gwh: 2.54938  # was 2.82016
    plan/Plateau/capital: 4.58659  # was 5.29787
    plan/Plateau/turbine: pelton  # was francis
    plan/Plateau/design_flow_m3s: 0.513617  # was 0.68838
    plan/Plateau/capacity_factor: 0.664433  # was 0.530126
    plan/Plateau/cost_per_kw: 10478.7  # was 8729.86
    plan/Plateau/plant_cost_per_kw: 8006.99  # was 6947.11
    plan/Plateau/cost_per_mwh: 139.07  # was 145.473
  valley/project:
    benefit_cost_ratio: 3.87445  # was 3.84698
    energy_gwh: 0.209148  # was 0.210236
    headline/capital: 2.62619  # was 2.65294
    headline/yearly_benefit: 0.895292  # was 0.897962
    headline/yearly_cost: 0.231076  # was 0.23342
    headline/net_benefit_p10: 0.0477293  # was 0.0423525
    headline/net_benefit_p90: 0.766146  # was 0.765652
    headline/benefit_cost_ratio: 3.87445  # was 3.84698
    headline/chance_of_loss: 0.0806  # was 0.0828
    headline/energy_gwh: 0.209148  # was 0.210236
    headline/energy_p90_gwh: 0.152902  # was 0.153622
    operated/energy_gwh: 0.209148  # was 0.210236
    operated/energy_p90_gwh: 0.152902  # was 0.153622
    operated/added_energy_gwh: 0.209148  # was 0.210236
    operated/settled_net_benefit: 0.85795  # was 0.858354
    plan/lower/power_mw: 0.0741369  # was 0.073485
    plan/lower/energy_gwh: 0.169168  # was 0.1692
    plan/lower/evaporation_mcm: 0.115792  # was 0.115738
    plan/lower/capital: 2.10611  # was 2.10527
    plan/lower/design_flow_m3s: 0.557504  # was 0.552602
    plan/lower/capacity_factor: 0.260305  # was 0.262664
    plan/lower/cost_per_kw: 25494.9  # was 25709.6
    plan/lower/plant_cost_per_kw: 3356.54  # was 3374.86
    plan/lower/cost_per_mwh: 978.409  # was 977.783
    plan/upper/level_m: 131.0  # was 131.5
    plan/upper/storage_mcm: 0.0206  # was 0.0275
    plan/upper/energy_gwh: 0.0399793  # was 0.0410357
    plan/upper/height_m: 4.5  # was 5.0
    plan/upper/area_km2: 0.012  # was 0.015
    plan/upper/dead_storage_mcm: 0.00206  # was 0.00275
    plan/upper/evaporation_mcm: 0.0111848  # was 0.0134413
    plan/upper/capital: 0.520078  # was 0.547667
    plan/upper/crest_level_m: 133.757  # was 134.257
    plan/upper/crest_length_m: 154.958  # was 164.764
    plan/upper/design_flow_m3s: 0.0854521  # was 0.0825546
    plan/upper/net_head_m: 14.2459  # was 14.7459
    plan/upper/capacity_factor: 0.42795  # was 0.439259
    plan/upper/cost_per_kw: 48800.9  # was 51389.7
    plan/upper/plant_cost_per_kw: 23363.7  # was 23259.5
    plan/upper/cost_per_mwh: 1148.29  # was 1177.64
    added.csv/upper/height_m: 4.5  # was 5.0
    added.csv/upper/storage_mcm: 0.0206  # was 0.0275
    added.csv/upper/energy_gwh: 0.0399793  # was 0.0410357
    added.csv/upper/capital: 0.520078  # was 0.547667
    added.csv/lower/power_mw: 0.0741369  # was 0.073485
    added.csv/lower/energy_gwh: 0.169168  # was 0.1692
    added.csv/lower/capital: 2.10611  # was 2.10527
    appraisal.csv/plan, True/yearly_benefit: 0.895292  # was 0.897962
    appraisal.csv/plan, True/yearly_cost: 0.231076  # was 0.23342
    appraisal.csv/plan, True/benefit_cost_ratio: 3.87445  # was 3.84698
    appraisal.csv/plan, True/irr: 0.311938  # was 0.309503
    appraisal.csv/plan, True/cost_per_mwh: 1010.88  # was 1016.79
    appraisal.csv/plan, False/yearly_benefit: 0.895292  # was 0.897962
    appraisal.csv/plan, False/yearly_cost: 0.231076  # was 0.23342
    appraisal.csv/plan, False/benefit_cost_ratio: 3.87445  # was 3.84698
    appraisal.csv/plan, False/irr: 0.311938  # was 0.309503
    appraisal.csv/plan, False/cost_per_mwh: 1010.88  # was 1016.79
    appraisal.csv/upper, True/yearly_benefit: 0.0998765  # was 0.102491
    appraisal.csv/upper, True/yearly_cost: 0.0459859  # was 0.0484133
    appraisal.csv/upper, True/benefit_cost_ratio: 2.17189  # was 2.11699
    appraisal.csv/upper, True/npv: 0.849416  # was 0.85236
    appraisal.csv/upper, True/irr: 0.166701  # was 0.161736
    appraisal.csv/upper, True/cost_per_mwh: 1148.29  # was 1177.64
    appraisal.csv/upper, False/yearly_benefit: 0.0998765  # was 0.102491
    appraisal.csv/upper, False/yearly_cost: 0.0459859  # was 0.0484133
    appraisal.csv/upper, False/benefit_cost_ratio: 2.17189  # was 2.11699
    appraisal.csv/upper, False/npv: 0.849416  # was 0.85236
    appraisal.csv/upper, False/irr: 0.166701  # was 0.161736
    appraisal.csv/upper, False/cost_per_mwh: 1148.29  # was 1177.64
    appraisal.csv/lower, True/yearly_cost: 0.18509  # was 0.185007
    appraisal.csv/lower, True/benefit_cost_ratio: 4.29731  # was 4.29954
    appraisal.csv/lower, True/npv: 9.61945  # was 9.62163
    appraisal.csv/lower, True/irr: 0.34725  # was 0.347368
    appraisal.csv/lower, True/cost_per_mwh: 978.409  # was 977.783
    appraisal.csv/lower, False/yearly_cost: 0.18509  # was 0.185007
    appraisal.csv/lower, False/benefit_cost_ratio: 4.29731  # was 4.29954
    appraisal.csv/lower, False/npv: 9.61945  # was 9.62163
    appraisal.csv/lower, False/irr: 0.34725  # was 0.347368
    appraisal.csv/lower, False/cost_per_mwh: 978.409  # was 977.783
    estimate.csv/lower, Intake/quantity: 0.557504  # was 0.552602
    estimate.csv/lower, Intake/unit_price: 46291.2  # was 46393.5
    estimate.csv/lower, Intake/cost: 0.0258075  # was 0.0256371
    estimate.csv/lower, Penstock, buried pipe/unit_price: 95.6308  # was 95.35
    estimate.csv/lower, Penstock, buried pipe/cost: 0.00561831  # was 0.00560181
    estimate.csv/lower, Powerhouse/quantity: 0.557504  # was 0.552602
    estimate.csv/lower, Powerhouse/unit_price: 45762.0  # was 45940.2
    estimate.csv/lower, Powerhouse/cost: 0.0255125  # was 0.0253866
    estimate.csv/lower, Turbines and generators/quantity: 0.0741369  # was 0.073485
    estimate.csv/lower, Turbines and generators/unit_price: 463248.0  # was 465052.0
    estimate.csv/lower, Turbines and generators/cost: 0.0343438  # was 0.0341743
    estimate.csv/lower, Electrical plant/quantity: 0.0741369  # was 0.073485
    estimate.csv/lower, Electrical plant/unit_price: 198535.0  # was 199308.0
    estimate.csv/lower, Electrical plant/cost: 0.0147188  # was 0.0146461
    estimate.csv/lower, Grid connection/unit_price: 13361.4  # was 13355.4
    estimate.csv/lower, Grid connection/cost: 0.066807  # was 0.066777
    estimate.csv/lower, Contingency/unit_price: 12666.4  # was 12660.5
    estimate.csv/lower, Contingency/cost: 0.253327  # was 0.25321
    estimate.csv/lower, Owner's costs/unit_price: 16999.6  # was 16992.6
    estimate.csv/lower, Owner's costs/cost: 0.339993  # was 0.339852
    estimate.csv/upper, Weir/quantity: 538.429  # was 613.447
    estimate.csv/upper, Weir/cost: 0.07538  # was 0.0858825
    estimate.csv/upper, Banks beside the weir/quantity: 13519.3  # was 15881.9
    estimate.csv/upper, Banks beside the weir/cost: 0.0405578  # was 0.0476456
    estimate.csv/upper, River diversion/unit_price: 316.0  # was 328.0
    estimate.csv/upper, River diversion/cost: 0.0024949  # was 0.00258964
    estimate.csv/upper, Outlet/quantity: 19.5  # was 21.0
    estimate.csv/upper, Outlet/cost: 0.02106  # was 0.02268
    estimate.csv/upper, Headrace, buried pipe/unit_price: 116.644  # was 115.622
    estimate.csv/upper, Headrace, buried pipe/cost: 0.0554466  # was 0.0549609
    estimate.csv/upper, Penstock, buried pipe/unit_price: 118.847  # was 117.802
    estimate.csv/upper, Penstock, buried pipe/cost: 0.00294147  # was 0.00291559
    estimate.csv/upper, Intake/quantity: 0.0854521  # was 0.0825546
    estimate.csv/upper, Intake/unit_price: 73982.6  # was 74623.3
    estimate.csv/upper, Intake/cost: 0.00632196  # was 0.0061605
    estimate.csv/upper, Powerhouse/quantity: 0.0854521  # was 0.0825546
    estimate.csv/upper, Powerhouse/unit_price: 101487.0  # was 104644.0
    estimate.csv/upper, Powerhouse/cost: 0.00867229  # was 0.00863885
    estimate.csv/upper, Turbines and generators/unit_price: 1095440.0  # was 1091220.0
    estimate.csv/upper, Turbines and generators/cost: 0.0116742  # was 0.0116292
    estimate.csv/upper, Electrical plant/unit_price: 469474.0  # was 467664.0
    estimate.csv/upper, Electrical plant/cost: 0.00500324  # was 0.00498395
    estimate.csv/upper, Contingency/unit_price: 3586.65  # was 3771.99
    estimate.csv/upper, Contingency/cost: 0.071733  # was 0.0754398
    estimate.csv/upper, Owner's costs/unit_price: 4303.98  # was 4526.39
    estimate.csv/upper, Owner's costs/cost: 0.0860796  # was 0.0905278
    'estimate.csv/upper, Flooded land: Pasture/quantity': 1.2  # was 1.5
    'estimate.csv/upper, Flooded land: Pasture/cost': 0.0036  # was 0.0045
    front_land.csv//energy_gwh: 0.0354406  # was 0.0363687
    front_land.csv//net_benefit: 0.239852  # was 0.243952
    front_land.csv/ (2)/energy_gwh: 0.209148  # was 0.185105
    front_land.csv/ (2)/flooded_km2: 0.1384  # was 0.0714
    front_land.csv/ (2)/net_benefit: 0.85404  # was 0.52127
    front_land.csv/ (3)/energy_gwh: 0.235057  # was 0.252091
    front_land.csv/ (3)/net_benefit: 0.560026  # was 0.610998
    ledger.csv/upper, Dam/yearly: 0.00882672  # was 0.0101659
    ledger.csv/upper, Dam/present_value: 0.139125  # was 0.160234
    ledger.csv/upper, River diversion/yearly: 0.000189944  # was 0.000197157
    ledger.csv/upper, River diversion/present_value: 0.00299388  # was 0.00310757
    ledger.csv/upper, Outlet/yearly: 0.00160336  # was 0.0017267
    ledger.csv/upper, Outlet/present_value: 0.025272  # was 0.027216
    ledger.csv/upper, Contingency on the dam/yearly: 0.00282843  # was 0.00312238
    ledger.csv/upper, Contingency on the dam/present_value: 0.0445814  # was 0.0492146
    ledger.csv/upper, Flooded land/yearly: 0.000228399  # was 0.000285499
    ledger.csv/upper, Flooded land/present_value: 0.0036  # was 0.0045
    ledger.csv/upper, Power plant/yearly: 0.015797  # was 0.0157265
    ledger.csv/upper, Power plant/present_value: 0.24899  # was 0.24788
    ledger.csv/upper, Operation and maintenance/yearly: 0.0129119  # was 0.0135792
    ledger.csv/upper, Operation and maintenance/present_value: 0.203516  # was 0.214033
    ledger.csv/lower, Power plant/yearly: 0.0157877  # was 0.0157343
    ledger.csv/lower, Power plant/present_value: 0.248843  # was 0.248001
    ledger.csv/lower, Operation and maintenance/yearly: 0.0509989  # was 0.0509778
    ledger.csv/lower, Operation and maintenance/present_value: 0.803837  # was 0.803505
    ledger.csv/upper, Electricity/yearly: 0.0998765  # was 0.102491
    ledger.csv/upper, Electricity/present_value: 1.57424  # was 1.61544
    ledger.csv/lower, Electricity/yearly: 0.420389  # was 0.420444
    ledger.csv/lower, Electricity/present_value: 6.62611  # was 6.62698
    ledger.csv/upper, Sediment/yearly: 7.79621e-05  # was 8.78149e-05
    ledger.csv/upper, Sediment/present_value: 0.00122883  # was 0.00138413
    ledger.csv/lower, Sediment/yearly: 0.000470205  # was 0.000461422
    ledger.csv/lower, Sediment/present_value: 0.00741131  # was 0.00727287
    plan.csv/lower/power_mw: 0.0741369  # was 0.073485
    plan.csv/lower/energy_gwh: 0.169168  # was 0.1692
    plan.csv/lower/evaporation_mcm: 0.115792  # was 0.115738
    plan.csv/lower/capital: 2.10611  # was 2.10527
    plan.csv/lower/design_flow_m3s: 0.557504  # was 0.552602
    plan.csv/lower/capacity_factor: 0.260305  # was 0.262664
    plan.csv/lower/cost_per_kw: 25494.9  # was 25709.6
    plan.csv/lower/plant_cost_per_kw: 3356.54  # was 3374.86
    plan.csv/lower/cost_per_mwh: 978.409  # was 977.783
    plan.csv/upper/level_m: 131.0  # was 131.5
    plan.csv/upper/storage_mcm: 0.0206  # was 0.0275
    plan.csv/upper/energy_gwh: 0.0399793  # was 0.0410357
    plan.csv/upper/height_m: 4.5  # was 5.0
    plan.csv/upper/area_km2: 0.012  # was 0.015
    plan.csv/upper/dead_storage_mcm: 0.00206  # was 0.00275
    plan.csv/upper/evaporation_mcm: 0.0111848  # was 0.0134413
    plan.csv/upper/capital: 0.520078  # was 0.547667
    plan.csv/upper/crest_level_m: 133.757  # was 134.257
    plan.csv/upper/crest_length_m: 154.958  # was 164.764
    plan.csv/upper/design_flow_m3s: 0.0854521  # was 0.0825546
    plan.csv/upper/net_head_m: 14.2459  # was 14.7459
    plan.csv/upper/capacity_factor: 0.42795  # was 0.439259
    plan.csv/upper/cost_per_kw: 48800.9  # was 51389.7
    plan.csv/upper/plant_cost_per_kw: 23363.7  # was 23259.5
    plan.csv/upper/cost_per_mwh: 1148.29  # was 1177.64
    ranking.csv/lower/cost_per_mwh: 978.409  # was 977.783
    ranking.csv/lower/worth_alone: 0.623078  # was 0.622769
    ranking.csv/upper/height_m: 4.5  # was 5.0
    ranking.csv/upper/storage_mcm: 0.0206  # was 0.0275
    ranking.csv/upper/storage_per_fill: 2.14488  # was 2.36263
    ranking.csv/upper/cost_per_m3: 13.1596  # was 10.9014
    ranking.csv/upper/cost_per_mwh: 1148.29  # was 1177.64
    ranking.csv/upper/worth_alone: 0.0544126  # was 0.0544848
    ranking.csv/upper/loss_without: 0.041687  # was 0.0423241
    rents.csv/lower/flexible_mw: 0.0717023  # was 0.0710504
    rents.csv/lower/profit: 21883.1  # was 21848.9
    rents.csv/lower/peaking_gain: 4315.78  # was 4291.96
    rents.csv/lower/planned_revenue: 462298.0  # was 462025.0
    rents.csv/lower/turbine_rent: 34243.4  # was 34691.6
    rents.csv/lower/turbine_cost_per_mw: 114060.0  # was 114446.0
    rents.csv/lower/metre_value: 1386.06  # was 1383.19
    rents.csv/upper/head_m: 14.2459  # was 14.7459
    rents.csv/upper/full_head_m: 14.2459  # was 14.7459
    rents.csv/upper/storage_mwh: 0.649261  # was 0.897153
    rents.csv/upper/profit: 4659.76  # was 4795.81
    rents.csv/upper/peaking_gain: 665.368  # was 671.147
    rents.csv/upper/planned_revenue: 105116.0  # was 108544.0
    rents.csv/upper/storage_rent: 54.2  # was 45.8
    rents.csv/upper/storage_cost_per_mwh: 12659.1  # was 9779.06
    rents.csv/upper/turbine_rent: 74432.3  # was 79295.2
    rents.csv/upper/turbine_cost_per_mw: 459595.0  # was 453719.0
    rents.csv/upper/metre_value: 291.913  # was 290.335
    rents.csv/upper/metre_cost: 4787.8  # was 4785.45
    river.csv/upper/planned_m3s: 0.00587991  # was 0.00581421
    river.csv/upper/leaving_m3s: 0.00587991  # was 0.00581421
    river.csv/lower/planned_m3s: 0.157156  # was 0.157075
    river.csv/lower/leaving_m3s: 0.157156  # was 0.157075
    river.csv/Bridge/planned_m3s: 0.147955  # was 0.147875
    river.csv/Bridge/leaving_m3s: 0.147955  # was 0.147875
    rules.csv/upper, 1/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 1/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 1/guide_mcm: 0.0169969  # was 0.0189106
    rules.csv/upper, 1/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 1/reserve_mcm: 0.00216678  # was 0.00275
    rules.csv/upper, 1/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 2/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 2/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 2/guide_mcm: 0.0174987  # was 0.0169306
    rules.csv/upper, 2/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 2/reserve_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 2/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 3/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 3/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 3/guide_mcm: 0.0192378  # was 0.0265831
    rules.csv/upper, 3/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 3/reserve_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 3/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 4/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 4/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 4/guide_mcm: 0.0206  # was 0.0265831
    rules.csv/upper, 4/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 4/reserve_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 4/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 5/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 5/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 5/guide_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 5/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 5/reserve_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 5/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 6/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 6/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 6/guide_mcm: 0.0206  # was 0.0250981
    rules.csv/upper, 6/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 6/reserve_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 6/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 7/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 7/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 7/guide_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 7/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 7/reserve_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 7/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 8/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 8/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 8/guide_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 8/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 8/reserve_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 8/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 9/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 9/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 9/guide_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 9/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 9/reserve_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 9/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 10/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 10/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 10/guide_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 10/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 10/reserve_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 10/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 11/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 11/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 11/guide_mcm: 0.019875  # was 0.0221281
    rules.csv/upper, 11/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 11/reserve_mcm: 0.0021115  # was 0.00275
    rules.csv/upper, 11/floor_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 12/full_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 12/top_mcm: 0.0206  # was 0.0275
    rules.csv/upper, 12/guide_mcm: 0.0178666  # was 0.0236131
    rules.csv/upper, 12/reserve_1_mcm: 0.00206  # was 0.00275
    rules.csv/upper, 12/reserve_mcm: 0.00222105  # was 0.00275
    rules.csv/upper, 12/floor_mcm: 0.00206  # was 0.00275
    rules.csv/lower, 1/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 2/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 3/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 4/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 5/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 6/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 7/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 8/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 9/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 10/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 11/power_mw: 0.0741369  # was 0.073485
    rules.csv/lower, 12/power_mw: 0.0741369  # was 0.073485
    scenario_plans.csv/Dry, upper/storage_mcm: 0.01048  # was 0.0206
    scenario_plans.csv/Dry, lower/power_mw: 0.0538138  # was 0.0588123
    scenarios.csv/base/energy_gwh: 0.209148  # was 0.210236
    scenarios.csv/base/benefit_cost_ratio: 3.87445  # was 3.84698
    scenarios.csv/base/capital: 2.62619  # was 2.65294
    scenarios.csv/Dry/energy_gwh: 0.159454  # was 0.161255
    scenarios.csv/Dry/benefit_cost_ratio: 3.45496  # was 3.39942
    scenarios.csv/Dry/npv: 8.64242  # was 8.63366
    scenarios.csv/Dry/capital: 2.53837  # was 2.59455
    scenarios.csv/Dry/net_benefit: 0.738014  # was 0.737461
    sediment.csv/upper/trap_efficiency: 0.553957  # was 0.62182
    sediment.csv/upper/trapped_mcm: 3.86189e-05  # was 4.36191e-05
    sediment.csv/upper/share_lost_in_life: 0.0937352  # was 0.0793075
    sediment.csv/lower/trapped_mcm: 0.000235346  # was 0.000230892
    sediment.csv/lower/share_lost_in_life: 0.0172561  # was 0.0169295
    sequence.csv/upper/capital: 0.520078  # was 0.547667
    sequence.csv/lower/capital: 2.10611  # was 2.10527
    simulation.csv/upper, 2001, 1/storage_mcm: 0.0169969  # was 0.0189106
    simulation.csv/upper, 2001, 1/turbine_mcm: 0.184183  # was 0.187877
    simulation.csv/upper, 2001, 1/evaporation_mcm: 0.000857629  # was 0.000996308
    simulation.csv/upper, 2001, 1/energy_gwh: 0.00630983  # was 0.00658578
    simulation.csv/upper, 2001, 1/start_mcm: 0.0178666  # was 0.0236131
    simulation.csv/upper, 2001, 2/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 2/turbine_mcm: 0.192672  # was 0.193316
    simulation.csv/upper, 2001, 2/spill_mcm: 0.0277629  # was 0.0220754
    simulation.csv/upper, 2001, 2/evaporation_mcm: 0.000866711  # was 0.000923538
    simulation.csv/upper, 2001, 2/energy_gwh: 0.00657696  # was 0.00665865
    simulation.csv/upper, 2001, 2/start_mcm: 0.0169969  # was 0.0189106
    simulation.csv/upper, 2001, 3/storage_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2001, 3/turbine_mcm: 0.183254  # was 0.180681
    simulation.csv/upper, 2001, 3/spill_mcm: 0.0384413  # was 0.0403821
    simulation.csv/upper, 2001, 3/evaporation_mcm: 0.000911496  # was 0.00109863
    simulation.csv/upper, 2001, 3/energy_gwh: 0.00634443  # was 0.00644101
    simulation.csv/upper, 2001, 3/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 4/storage_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2001, 4/turbine_mcm: 0.136041  # was 0.137182
    simulation.csv/upper, 2001, 4/evaporation_mcm: 0.000936046  # was 0.00116908
    simulation.csv/upper, 2001, 4/energy_gwh: 0.00475292  # was 0.0049562
    simulation.csv/upper, 2001, 4/start_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2001, 5/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 5/turbine_mcm: 0.113054  # was 0.111913
    simulation.csv/upper, 2001, 5/evaporation_mcm: 0.00096  # was 0.00118354
    simulation.csv/upper, 2001, 5/energy_gwh: 0.00397724  # was 0.0040641
    simulation.csv/upper, 2001, 5/start_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2001, 6/storage_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2001, 6/turbine_mcm: 0.0480637  # was 0.050266
    simulation.csv/upper, 2001, 6/evaporation_mcm: 0.00096  # was 0.00115962
    simulation.csv/upper, 2001, 6/energy_gwh: 0.00169113  # was 0.00182114
    simulation.csv/upper, 2001, 6/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 7/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 7/turbine_mcm: 0.0328745  # was 0.0302757
    simulation.csv/upper, 2001, 7/evaporation_mcm: 0.00096  # was 0.00115688
    simulation.csv/upper, 2001, 7/energy_gwh: 0.0011567  # was 0.00109563
    simulation.csv/upper, 2001, 7/start_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2001, 8/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 8/turbine_mcm: 0.0360866  # was 0.0358466
    simulation.csv/upper, 2001, 8/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2001, 8/energy_gwh: 0.00126972  # was 0.00130533
    simulation.csv/upper, 2001, 8/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 9/storage_mcm: 0.0206  # was 0.0274928
    simulation.csv/upper, 2001, 9/turbine_mcm: 0.0114504  # was 0.0112177
    simulation.csv/upper, 2001, 9/evaporation_mcm: 0.000959983  # was 0.00119997
    simulation.csv/upper, 2001, 9/energy_gwh: 0.000402887  # was 0.000408484
    simulation.csv/upper, 2001, 9/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 10/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 10/turbine_mcm: 0.0353344  # was 0.0350872
    simulation.csv/upper, 2001, 10/evaporation_mcm: 0.00096  # was 0.00119999
    simulation.csv/upper, 2001, 10/energy_gwh: 0.00124325  # was 0.00127768
    simulation.csv/upper, 2001, 10/start_mcm: 0.0206  # was 0.0274928
    simulation.csv/upper, 2001, 11/storage_mcm: 0.019875  # was 0.0221281
    simulation.csv/upper, 2001, 11/turbine_mcm: 0.102938  # was 0.107423
    simulation.csv/upper, 2001, 11/evaporation_mcm: 0.000947811  # was 0.00110969
    simulation.csv/upper, 2001, 11/energy_gwh: 0.00361358  # was 0.00386395
    simulation.csv/upper, 2001, 11/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2001, 12/storage_mcm: 0.0205625  # was 0.0275
    simulation.csv/upper, 2001, 12/turbine_mcm: 0.175268  # was 0.169521
    simulation.csv/upper, 2001, 12/spill_mcm: 0.0565299  # was 0.057425
    simulation.csv/upper, 2001, 12/evaporation_mcm: 0.000936865  # was 0.00110429
    simulation.csv/upper, 2001, 12/energy_gwh: 0.00608135  # was 0.00605096
    simulation.csv/upper, 2001, 12/start_mcm: 0.019875  # was 0.0221281
    simulation.csv/upper, 2002, 1/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 1/turbine_mcm: 0.167528  # was 0.169541
    simulation.csv/upper, 2002, 1/spill_mcm: 0.0260894  # was 0.0239558
    simulation.csv/upper, 2002, 1/evaporation_mcm: 0.000877736  # was 0.00103552
    simulation.csv/upper, 2002, 1/energy_gwh: 0.00576227  # was 0.00598946
    simulation.csv/upper, 2002, 1/start_mcm: 0.0205625  # was 0.0275
    simulation.csv/upper, 2002, 2/storage_mcm: 0.0174987  # was 0.0169306
    simulation.csv/upper, 2002, 2/turbine_mcm: 0.148928  # was 0.154272
    simulation.csv/upper, 2002, 2/spill_mcm: 0.0114379  # was 0.0134309
    simulation.csv/upper, 2002, 2/evaporation_mcm: 0.000877874  # was 0.00100934
    simulation.csv/upper, 2002, 2/energy_gwh: 0.00511621  # was 0.00542831
    simulation.csv/upper, 2002, 2/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 3/storage_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2002, 3/turbine_mcm: 0.136417  # was 0.130557
    simulation.csv/upper, 2002, 3/spill_mcm: 0.0178156  # was 0.0156387
    simulation.csv/upper, 2002, 3/evaporation_mcm: 0.000890228  # was 0.00101348
    simulation.csv/upper, 2002, 3/energy_gwh: 0.00470671  # was 0.00460508
    simulation.csv/upper, 2002, 3/start_mcm: 0.0174987  # was 0.0169306
    simulation.csv/upper, 2002, 4/storage_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2002, 4/turbine_mcm: 0.102225  # was 0.103355
    simulation.csv/upper, 2002, 4/evaporation_mcm: 0.00093552  # was 0.00116811
    simulation.csv/upper, 2002, 4/energy_gwh: 0.00357736  # was 0.00373548
    simulation.csv/upper, 2002, 4/start_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2002, 5/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 5/turbine_mcm: 0.0867449  # was 0.0860287
    simulation.csv/upper, 2002, 5/spill_mcm: 0.0125838  # was 0.0121532
    simulation.csv/upper, 2002, 5/evaporation_mcm: 0.00096  # was 0.00118616
    simulation.csv/upper, 2002, 5/energy_gwh: 0.00304102  # was 0.00311361
    simulation.csv/upper, 2002, 5/start_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2002, 6/storage_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2002, 6/turbine_mcm: 0.0520686  # was 0.0542709
    simulation.csv/upper, 2002, 6/evaporation_mcm: 0.00096  # was 0.00115962
    simulation.csv/upper, 2002, 6/energy_gwh: 0.00183205  # was 0.0019636
    simulation.csv/upper, 2002, 6/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 7/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 7/turbine_mcm: 0.0232181  # was 0.0206192
    simulation.csv/upper, 2002, 7/evaporation_mcm: 0.00096  # was 0.00115688
    simulation.csv/upper, 2002, 7/energy_gwh: 0.000816934  # was 0.000746574
    simulation.csv/upper, 2002, 7/start_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2002, 8/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 8/turbine_mcm: 0.020067  # was 0.019827
    simulation.csv/upper, 2002, 8/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2002, 8/energy_gwh: 0.000706063  # was 0.000721988
    simulation.csv/upper, 2002, 8/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 9/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 9/turbine_mcm: 0.0386715  # was 0.0384315
    simulation.csv/upper, 2002, 9/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2002, 9/energy_gwh: 0.00136067  # was 0.00139946
    simulation.csv/upper, 2002, 9/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 10/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 10/turbine_mcm: 0.0662351  # was 0.0659951
    simulation.csv/upper, 2002, 10/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2002, 10/energy_gwh: 0.0023305  # was 0.00240317
    simulation.csv/upper, 2002, 10/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 11/storage_mcm: 0.019875  # was 0.0230131
    simulation.csv/upper, 2002, 11/turbine_mcm: 0.156013  # was 0.161911
    simulation.csv/upper, 2002, 11/spill_mcm: 0.0147924  # was 0.0124736
    simulation.csv/upper, 2002, 11/evaporation_mcm: 0.000950669  # was 0.00113343
    simulation.csv/upper, 2002, 11/energy_gwh: 0.00545021  # was 0.00579517
    simulation.csv/upper, 2002, 11/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2002, 12/storage_mcm: 0.0186553  # was 0.0260403
    simulation.csv/upper, 2002, 12/turbine_mcm: 0.159603  # was 0.156067
    simulation.csv/upper, 2002, 12/spill_mcm: 0.0158207  # was 0.0149652
    simulation.csv/upper, 2002, 12/evaporation_mcm: 0.000913275  # was 0.00105844
    simulation.csv/upper, 2002, 12/energy_gwh: 0.00553483  # was 0.0055472
    simulation.csv/upper, 2002, 12/start_mcm: 0.019875  # was 0.0230131
    simulation.csv/upper, 2003, 1/storage_mcm: 0.0169969  # was 0.0198168
    simulation.csv/upper, 2003, 1/turbine_mcm: 0.130838  # was 0.135261
    simulation.csv/upper, 2003, 1/evaporation_mcm: 0.00085343  # was 0.000995516
    simulation.csv/upper, 2003, 1/energy_gwh: 0.0044788  # was 0.00474189
    simulation.csv/upper, 2003, 1/start_mcm: 0.0186553  # was 0.0260403
    simulation.csv/upper, 2003, 2/storage_mcm: 0.0174987  # was 0.0237169
    simulation.csv/upper, 2003, 2/turbine_mcm: 0.201874  # was 0.199716
    simulation.csv/upper, 2003, 2/spill_mcm: 0.0414294  # was 0.0399751
    simulation.csv/upper, 2003, 2/evaporation_mcm: 0.000920495  # was 0.00113417
    simulation.csv/upper, 2003, 2/energy_gwh: 0.006949  # was 0.00709715
    simulation.csv/upper, 2003, 2/start_mcm: 0.0169969  # was 0.0198168
    simulation.csv/upper, 2003, 3/storage_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2003, 3/turbine_mcm: 0.106596  # was 0.105341
    simulation.csv/upper, 2003, 3/evaporation_mcm: 0.000881399  # was 0.00100877
    simulation.csv/upper, 2003, 3/energy_gwh: 0.00369343  # was 0.0037253
    simulation.csv/upper, 2003, 3/start_mcm: 0.0174987  # was 0.0237169
    simulation.csv/upper, 2003, 4/storage_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2003, 4/turbine_mcm: 0.175814  # was 0.176387
    simulation.csv/upper, 2003, 4/spill_mcm: 0.016437  # was 0.0169884
    simulation.csv/upper, 2003, 4/evaporation_mcm: 0.00093948  # was 0.00117702
    simulation.csv/upper, 2003, 4/energy_gwh: 0.00611477  # was 0.006343
    simulation.csv/upper, 2003, 4/start_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2003, 5/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 5/turbine_mcm: 0.124438  # was 0.123298
    simulation.csv/upper, 2003, 5/evaporation_mcm: 0.00096  # was 0.00118354
    simulation.csv/upper, 2003, 5/energy_gwh: 0.00437693  # was 0.00447651
    simulation.csv/upper, 2003, 5/start_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2003, 6/storage_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2003, 6/turbine_mcm: 0.104289  # was 0.105922
    simulation.csv/upper, 2003, 6/spill_mcm: 0.014512  # was 0.0150791
    simulation.csv/upper, 2003, 6/evaporation_mcm: 0.00096  # was 0.00116108
    simulation.csv/upper, 2003, 6/energy_gwh: 0.00364873  # was 0.00381766
    simulation.csv/upper, 2003, 6/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 7/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 7/turbine_mcm: 0.0699554  # was 0.0673566
    simulation.csv/upper, 2003, 7/evaporation_mcm: 0.00096  # was 0.00115688
    simulation.csv/upper, 2003, 7/energy_gwh: 0.0024603  # was 0.00243202
    simulation.csv/upper, 2003, 7/start_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2003, 8/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 8/turbine_mcm: 0.0286664  # was 0.0284264
    simulation.csv/upper, 2003, 8/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2003, 8/energy_gwh: 0.00100863  # was 0.00103513
    simulation.csv/upper, 2003, 8/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 9/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 9/turbine_mcm: 0.0553213  # was 0.0550813
    simulation.csv/upper, 2003, 9/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2003, 9/energy_gwh: 0.00194649  # was 0.00200575
    simulation.csv/upper, 2003, 9/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 10/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 10/turbine_mcm: 0.0362492  # was 0.0360092
    simulation.csv/upper, 2003, 10/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2003, 10/energy_gwh: 0.00127544  # was 0.00131125
    simulation.csv/upper, 2003, 10/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 11/storage_mcm: 0.019875  # was 0.0221281
    simulation.csv/upper, 2003, 11/turbine_mcm: 0.115637  # was 0.121217
    simulation.csv/upper, 2003, 11/spill_mcm: 0.0121734  # was 0.0110701
    simulation.csv/upper, 2003, 11/evaporation_mcm: 0.0009497  # was 0.00111916
    simulation.csv/upper, 2003, 11/energy_gwh: 0.00404616  # was 0.00433863
    simulation.csv/upper, 2003, 11/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2003, 12/storage_mcm: 0.0178666  # was 0.0236131
    simulation.csv/upper, 2003, 12/turbine_mcm: 0.0909698  # was 0.0873393
    simulation.csv/upper, 2003, 12/evaporation_mcm: 0.000900981  # was 0.00103814
    simulation.csv/upper, 2003, 12/energy_gwh: 0.00315936  # was 0.00311011
    simulation.csv/upper, 2003, 12/start_mcm: 0.019875  # was 0.0221281
    simulation.csv/upper, 2004, 1/storage_mcm: 0.0169969  # was 0.0189106
    simulation.csv/upper, 2004, 1/turbine_mcm: 0.140929  # was 0.144626
    simulation.csv/upper, 2004, 1/evaporation_mcm: 0.000850623  # was 0.000986405
    simulation.csv/upper, 2004, 1/energy_gwh: 0.00483686  # was 0.00508972
    simulation.csv/upper, 2004, 1/start_mcm: 0.0178666  # was 0.0236131
    simulation.csv/upper, 2004, 2/storage_mcm: 0.0206  # was 0.022146
    simulation.csv/upper, 2004, 2/turbine_mcm: 0.115396  # was 0.116115
    simulation.csv/upper, 2004, 2/spill_mcm: 0.0110834  # was 0.0107011
    simulation.csv/upper, 2004, 2/evaporation_mcm: 0.000879538  # was 0.000910243
    simulation.csv/upper, 2004, 2/energy_gwh: 0.00395288  # was 0.00399564
    simulation.csv/upper, 2004, 2/start_mcm: 0.0169969  # was 0.0189106
    simulation.csv/upper, 2004, 3/storage_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2004, 3/turbine_mcm: 0.116094  # was 0.110174
    simulation.csv/upper, 2004, 3/evaporation_mcm: 0.000888102  # was 0.00100862
    simulation.csv/upper, 2004, 3/energy_gwh: 0.00401739  # was 0.0038786
    simulation.csv/upper, 2004, 3/start_mcm: 0.0206  # was 0.022146
    simulation.csv/upper, 2004, 4/storage_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2004, 4/turbine_mcm: 0.0593912  # was 0.0605208
    simulation.csv/upper, 2004, 4/evaporation_mcm: 0.00093552  # was 0.00116811
    simulation.csv/upper, 2004, 4/energy_gwh: 0.00208168  # was 0.00219258
    simulation.csv/upper, 2004, 4/start_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2004, 5/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 5/turbine_mcm: 0.0771317  # was 0.0759912
    simulation.csv/upper, 2004, 5/evaporation_mcm: 0.00096  # was 0.00118354
    simulation.csv/upper, 2004, 5/energy_gwh: 0.00271336  # was 0.00275855
    simulation.csv/upper, 2004, 5/start_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2004, 6/storage_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2004, 6/turbine_mcm: 0.0288117  # was 0.0310141
    simulation.csv/upper, 2004, 6/evaporation_mcm: 0.00096  # was 0.00115962
    simulation.csv/upper, 2004, 6/energy_gwh: 0.00101375  # was 0.00112148
    simulation.csv/upper, 2004, 6/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 7/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 7/turbine_mcm: 0.0333828  # was 0.0307839
    simulation.csv/upper, 2004, 7/evaporation_mcm: 0.00096  # was 0.00115688
    simulation.csv/upper, 2004, 7/energy_gwh: 0.00117458  # was 0.00111481
    simulation.csv/upper, 2004, 7/start_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2004, 8/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 8/turbine_mcm: 0.0161028  # was 0.0158628
    simulation.csv/upper, 2004, 8/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2004, 8/energy_gwh: 0.000566581  # was 0.000577633
    simulation.csv/upper, 2004, 8/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 9/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 9/turbine_mcm: 0.0311293  # was 0.0308893
    simulation.csv/upper, 2004, 9/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2004, 9/energy_gwh: 0.00109529  # was 0.00112481
    simulation.csv/upper, 2004, 9/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 10/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 10/turbine_mcm: 0.0564363  # was 0.0561963
    simulation.csv/upper, 2004, 10/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2004, 10/energy_gwh: 0.00198573  # was 0.00204635
    simulation.csv/upper, 2004, 10/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 11/storage_mcm: 0.019875  # was 0.0221281
    simulation.csv/upper, 2004, 11/turbine_mcm: 0.0519723  # was 0.0564573
    simulation.csv/upper, 2004, 11/evaporation_mcm: 0.000947811  # was 0.00110969
    simulation.csv/upper, 2004, 11/energy_gwh: 0.00182405  # was 0.00202868
    simulation.csv/upper, 2004, 11/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2004, 12/storage_mcm: 0.0178666  # was 0.0236131
    simulation.csv/upper, 2004, 12/turbine_mcm: 0.121037  # was 0.117406
    simulation.csv/upper, 2004, 12/evaporation_mcm: 0.000901105  # was 0.00103842
    simulation.csv/upper, 2004, 12/energy_gwh: 0.00419794  # was 0.00417085
    simulation.csv/upper, 2004, 12/start_mcm: 0.019875  # was 0.0221281
    simulation.csv/upper, 2005, 1/storage_mcm: 0.0169969  # was 0.0189106
    simulation.csv/upper, 2005, 1/turbine_mcm: 0.139933  # was 0.14363
    simulation.csv/upper, 2005, 1/evaporation_mcm: 0.000850288  # was 0.000985658
    simulation.csv/upper, 2005, 1/energy_gwh: 0.00481316  # was 0.00506382
    simulation.csv/upper, 2005, 1/start_mcm: 0.0178666  # was 0.0236131
    simulation.csv/upper, 2005, 2/storage_mcm: 0.0174987  # was 0.0169306
    simulation.csv/upper, 2005, 2/turbine_mcm: 0.103326  # was 0.105783
    simulation.csv/upper, 2005, 2/evaporation_mcm: 0.00084309  # was 0.000868032
    simulation.csv/upper, 2005, 2/energy_gwh: 0.0035483  # was 0.00364296
    simulation.csv/upper, 2005, 2/start_mcm: 0.0169969  # was 0.0189106
    simulation.csv/upper, 2005, 3/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 3/turbine_mcm: 0.216328  # was 0.208543
    simulation.csv/upper, 2005, 3/spill_mcm: 0.0794929  # was 0.0796264
    simulation.csv/upper, 2005, 3/evaporation_mcm: 0.000937094  # was 0.0011204
    simulation.csv/upper, 2005, 3/energy_gwh: 0.00748074  # was 0.00742263
    simulation.csv/upper, 2005, 3/start_mcm: 0.0174987  # was 0.0169306
    simulation.csv/upper, 2005, 4/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 4/turbine_mcm: 0.201027  # was 0.197023
    simulation.csv/upper, 2005, 4/spill_mcm: 0.0687683  # was 0.0725354
    simulation.csv/upper, 2005, 4/evaporation_mcm: 0.000951798  # was 0.00118909
    simulation.csv/upper, 2005, 4/energy_gwh: 0.00697919  # was 0.00707783
    simulation.csv/upper, 2005, 4/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 5/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 5/turbine_mcm: 0.11378  # was 0.112821
    simulation.csv/upper, 2005, 5/spill_mcm: 0.0185028  # was 0.0192306
    simulation.csv/upper, 2005, 5/evaporation_mcm: 0.00096  # was 0.00118745
    simulation.csv/upper, 2005, 5/energy_gwh: 0.00398343  # was 0.00407774
    simulation.csv/upper, 2005, 5/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 6/storage_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2005, 6/turbine_mcm: 0.0559108  # was 0.0581132
    simulation.csv/upper, 2005, 6/evaporation_mcm: 0.00096  # was 0.00115962
    simulation.csv/upper, 2005, 6/energy_gwh: 0.00196724  # was 0.00210212
    simulation.csv/upper, 2005, 6/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 7/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 7/turbine_mcm: 0.0337894  # was 0.0311905
    simulation.csv/upper, 2005, 7/evaporation_mcm: 0.00096  # was 0.00115688
    simulation.csv/upper, 2005, 7/energy_gwh: 0.00118889  # was 0.00112779
    simulation.csv/upper, 2005, 7/start_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2005, 8/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 8/turbine_mcm: 0.0125281  # was 0.0122882
    simulation.csv/upper, 2005, 8/evaporation_mcm: 0.000959806  # was 0.00119968
    simulation.csv/upper, 2005, 8/energy_gwh: 0.000440803  # was 0.000447467
    simulation.csv/upper, 2005, 8/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 9/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 9/turbine_mcm: 0.0263315  # was 0.0260915
    simulation.csv/upper, 2005, 9/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2005, 9/energy_gwh: 0.000926483  # was 0.000950108
    simulation.csv/upper, 2005, 9/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 10/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 10/turbine_mcm: 0.0468815  # was 0.0466415
    simulation.csv/upper, 2005, 10/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2005, 10/energy_gwh: 0.00164954  # was 0.00169842
    simulation.csv/upper, 2005, 10/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 11/storage_mcm: 0.0206  # was 0.0252035
    simulation.csv/upper, 2005, 11/turbine_mcm: 0.0963037  # was 0.0997314
    simulation.csv/upper, 2005, 11/spill_mcm: 0.0123644  # was 0.0110701
    simulation.csv/upper, 2005, 11/evaporation_mcm: 0.000948055  # was 0.00111116
    simulation.csv/upper, 2005, 11/energy_gwh: 0.00336796  # was 0.00356818
    simulation.csv/upper, 2005, 11/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2005, 12/storage_mcm: 0.0188524  # was 0.0247301
    simulation.csv/upper, 2005, 12/turbine_mcm: 0.133538  # was 0.133703
    simulation.csv/upper, 2005, 12/spill_mcm: 0.0130279  # was 0.0114391
    simulation.csv/upper, 2005, 12/evaporation_mcm: 0.00090268  # was 0.0010524
    simulation.csv/upper, 2005, 12/energy_gwh: 0.0046292  # was 0.00475397
    simulation.csv/upper, 2005, 12/start_mcm: 0.0206  # was 0.0252035
    simulation.csv/upper, 2006, 1/storage_mcm: 0.0169969  # was 0.0189106
    simulation.csv/upper, 2006, 1/turbine_mcm: 0.147704  # was 0.151528
    simulation.csv/upper, 2006, 1/evaporation_mcm: 0.000854632  # was 0.000995067
    simulation.csv/upper, 2006, 1/energy_gwh: 0.00506856  # was 0.00533402
    simulation.csv/upper, 2006, 1/start_mcm: 0.0188524  # was 0.0247301
    simulation.csv/upper, 2006, 2/storage_mcm: 0.0174987  # was 0.0169306
    simulation.csv/upper, 2006, 2/turbine_mcm: 0.139511  # was 0.141966
    simulation.csv/upper, 2006, 2/evaporation_mcm: 0.000844529  # was 0.000871701
    simulation.csv/upper, 2006, 2/energy_gwh: 0.00477947  # was 0.00488766
    simulation.csv/upper, 2006, 2/start_mcm: 0.0169969  # was 0.0189106
    simulation.csv/upper, 2006, 3/storage_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2006, 3/turbine_mcm: 0.157743  # was 0.149716
    simulation.csv/upper, 2006, 3/evaporation_mcm: 0.000882665  # was 0.000996054
    simulation.csv/upper, 2006, 3/energy_gwh: 0.00543857  # was 0.00527546
    simulation.csv/upper, 2006, 3/start_mcm: 0.0174987  # was 0.0169306
    simulation.csv/upper, 2006, 4/storage_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2006, 4/turbine_mcm: 0.127739  # was 0.128868
    simulation.csv/upper, 2006, 4/evaporation_mcm: 0.00093552  # was 0.0011683
    simulation.csv/upper, 2006, 4/energy_gwh: 0.00445997  # was 0.00465689
    simulation.csv/upper, 2006, 4/start_mcm: 0.0192378  # was 0.0265831
    simulation.csv/upper, 2006, 5/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 5/turbine_mcm: 0.0592418  # was 0.0581013
    simulation.csv/upper, 2006, 5/evaporation_mcm: 0.00096  # was 0.00118354
    simulation.csv/upper, 2006, 5/energy_gwh: 0.00208444  # was 0.002111
    simulation.csv/upper, 2006, 5/start_mcm: 0.0206  # was 0.0265831
    simulation.csv/upper, 2006, 6/storage_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2006, 6/turbine_mcm: 0.0646931  # was 0.0668955
    simulation.csv/upper, 2006, 6/evaporation_mcm: 0.00096  # was 0.00115962
    simulation.csv/upper, 2006, 6/energy_gwh: 0.00227522  # was 0.00241485
    simulation.csv/upper, 2006, 6/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 7/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 7/turbine_mcm: 0.118926  # was 0.118401
    simulation.csv/upper, 2006, 7/spill_mcm: 0.0141663  # was 0.0120871
    simulation.csv/upper, 2006, 7/evaporation_mcm: 0.00096  # was 0.00116239
    simulation.csv/upper, 2006, 7/energy_gwh: 0.00417217  # was 0.0042679
    simulation.csv/upper, 2006, 7/start_mcm: 0.0206  # was 0.0250981
    simulation.csv/upper, 2006, 8/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 8/turbine_mcm: 0.0518622  # was 0.0516222
    simulation.csv/upper, 2006, 8/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2006, 8/energy_gwh: 0.00182479  # was 0.00187979
    simulation.csv/upper, 2006, 8/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 9/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 9/turbine_mcm: 0.0541625  # was 0.0539225
    simulation.csv/upper, 2006, 9/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2006, 9/energy_gwh: 0.00190572  # was 0.00196356
    simulation.csv/upper, 2006, 9/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 10/storage_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 10/turbine_mcm: 0.0853041  # was 0.0850641
    simulation.csv/upper, 2006, 10/evaporation_mcm: 0.00096  # was 0.0012
    simulation.csv/upper, 2006, 10/energy_gwh: 0.00300145  # was 0.00309756
    simulation.csv/upper, 2006, 10/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 11/storage_mcm: 0.019875  # was 0.0221281
    simulation.csv/upper, 2006, 11/turbine_mcm: 0.0679715  # was 0.0724566
    simulation.csv/upper, 2006, 11/evaporation_mcm: 0.000947811  # was 0.00110969
    simulation.csv/upper, 2006, 11/energy_gwh: 0.00238661  # was 0.00260921
    simulation.csv/upper, 2006, 11/start_mcm: 0.0206  # was 0.0275
    simulation.csv/upper, 2006, 12/storage_mcm: 0.0178666  # was 0.0236131
    simulation.csv/upper, 2006, 12/turbine_mcm: 0.153661  # was 0.151503
    simulation.csv/upper, 2006, 12/spill_mcm: 0.0152724  # was 0.0137773
    simulation.csv/upper, 2006, 12/evaporation_mcm: 0.000914901  # was 0.00107452
    simulation.csv/upper, 2006, 12/energy_gwh: 0.00531701  # was 0.00539003
    simulation.csv/upper, 2006, 12/start_mcm: 0.019875  # was 0.0221281
    simulation.csv/lower, 2001, 1/inflow_mcm: 0.831353  # was 0.835047
    simulation.csv/lower, 2001, 1/turbine_mcm: 0.819335  # was 0.823102
    simulation.csv/lower, 2001, 1/spill_mcm: 0.00190627  # was 0.00183299
    simulation.csv/lower, 2001, 1/energy_gwh: 0.030331  # was 0.0304831
    simulation.csv/lower, 2001, 2/inflow_mcm: 0.951373  # was 0.94633
    simulation.csv/lower, 2001, 2/turbine_mcm: 0.902741  # was 0.901952
    simulation.csv/lower, 2001, 2/spill_mcm: 0.0385204  # was 0.0342658
    simulation.csv/lower, 2001, 2/energy_gwh: 0.0335094  # was 0.0334895
    simulation.csv/lower, 2001, 3/inflow_mcm: 0.940742  # was 0.94011
    simulation.csv/lower, 2001, 3/turbine_mcm: 0.912471  # was 0.911166
    simulation.csv/lower, 2001, 3/spill_mcm: 0.0181587  # was 0.0188315
    simulation.csv/lower, 2001, 3/energy_gwh: 0.0337289  # was 0.0336638
    simulation.csv/lower, 2001, 4/inflow_mcm: 0.632786  # was 0.633871
    simulation.csv/lower, 2001, 4/turbine_mcm: 0.611502  # was 0.612707
    simulation.csv/lower, 2001, 4/spill_mcm: 0.0111277  # was 0.0110519
    simulation.csv/lower, 2001, 4/energy_gwh: 0.0225995  # was 0.0226528
    simulation.csv/lower, 2001, 5/inflow_mcm: 0.532214  # was 0.531074
    simulation.csv/lower, 2001, 5/turbine_mcm: 0.437792  # was 0.437503
    simulation.csv/lower, 2001, 5/spill_mcm: 0.0243104  # was 0.0234589
    simulation.csv/lower, 2001, 5/energy_gwh: 0.0161925  # was 0.0161591
    simulation.csv/lower, 2001, 6/storage_mcm: 0.667627  # was 0.6689
    simulation.csv/lower, 2001, 6/inflow_mcm: 0.254438  # was 0.256641
    simulation.csv/lower, 2001, 6/turbine_mcm: 0.0800906  # was 0.081091
    simulation.csv/lower, 2001, 6/spill_mcm: 0.043571  # was 0.0434963
    simulation.csv/lower, 2001, 6/evaporation_mcm: 0.0100694  # was 0.0100729
    simulation.csv/lower, 2001, 6/energy_gwh: 0.00298698  # was 0.00302464
    simulation.csv/lower, 2001, 7/storage_mcm: 0.578779  # was 0.577453
    simulation.csv/lower, 2001, 7/inflow_mcm: 0.191453  # was 0.188854
    simulation.csv/lower, 2001, 7/turbine_mcm: 0.044034  # was 0.0440517
    simulation.csv/lower, 2001, 7/spill_mcm: 0.0467045  # was 0.0466867
    simulation.csv/lower, 2001, 7/start_mcm: 0.667627  # was 0.6689
    simulation.csv/lower, 2001, 8/storage_mcm: 0.520258  # was 0.518707
    simulation.csv/lower, 2001, 8/inflow_mcm: 0.205104  # was 0.204864
    simulation.csv/lower, 2001, 8/turbine_mcm: 0.0431851  # was 0.0432025
    simulation.csv/lower, 2001, 8/spill_mcm: 0.0467413  # was 0.0467239
    simulation.csv/lower, 2001, 8/evaporation_mcm: 0.00869857  # was 0.008683
    simulation.csv/lower, 2001, 8/start_mcm: 0.578779  # was 0.577453
    simulation.csv/lower, 2001, 9/storage_mcm: 0.428139  # was 0.426374
    simulation.csv/lower, 2001, 9/inflow_mcm: 0.098832  # was 0.0985992
    simulation.csv/lower, 2001, 9/turbine_mcm: 0.0479871  # was 0.0480064
    simulation.csv/lower, 2001, 9/spill_mcm: 0.0449646  # was 0.0449453
    simulation.csv/lower, 2001, 9/evaporation_mcm: 0.00799899  # was 0.00798055
    simulation.csv/lower, 2001, 9/energy_gwh: 0.0015851  # was 0.00158384
    simulation.csv/lower, 2001, 9/start_mcm: 0.520258  # was 0.518707
    simulation.csv/lower, 2001, 10/storage_mcm: 0.532166  # was 0.530176
    simulation.csv/lower, 2001, 10/inflow_mcm: 0.201907  # was 0.20166
    simulation.csv/lower, 2001, 10/turbine_mcm: 0.0433839  # was 0.0434013
    simulation.csv/lower, 2001, 10/spill_mcm: 0.0467327  # was 0.0467152
    simulation.csv/lower, 2001, 10/evaporation_mcm: 0.00776348  # was 0.00774214
    simulation.csv/lower, 2001, 10/energy_gwh: 0.0014126  # was 0.00141115
    simulation.csv/lower, 2001, 10/start_mcm: 0.428139  # was 0.426374
    simulation.csv/lower, 2001, 11/inflow_mcm: 0.485259  # was 0.489744
    simulation.csv/lower, 2001, 11/turbine_mcm: 0.292448  # was 0.295147
    simulation.csv/lower, 2001, 11/spill_mcm: 0.0332301  # was 0.0330302
    simulation.csv/lower, 2001, 11/evaporation_mcm: 0.00982652  # was 0.00982198
    simulation.csv/lower, 2001, 11/energy_gwh: 0.0108823  # was 0.0109842
    simulation.csv/lower, 2001, 11/start_mcm: 0.532166  # was 0.530176
    simulation.csv/lower, 2001, 12/inflow_mcm: 0.99042  # was 0.985569
    simulation.csv/lower, 2001, 12/turbine_mcm: 0.921588  # was 0.914975
    simulation.csv/lower, 2001, 12/spill_mcm: 0.0587204  # was 0.0604815
    simulation.csv/lower, 2001, 12/energy_gwh: 0.0342051  # was 0.0339603
    simulation.csv/lower, 2002, 1/inflow_mcm: 0.825819  # was 0.825726
    simulation.csv/lower, 2002, 1/spill_mcm: 0.0208502  # was 0.0160455
    simulation.csv/lower, 2002, 1/energy_gwh: 0.029458  # was 0.029588
    simulation.csv/lower, 2002, 2/inflow_mcm: 0.674329  # was 0.681666
    simulation.csv/lower, 2002, 2/turbine_mcm: 0.653245  # was 0.660726
    simulation.csv/lower, 2002, 2/spill_mcm: 0.0109721  # was 0.0108275
    simulation.csv/lower, 2002, 3/inflow_mcm: 0.664033  # was 0.655996
    simulation.csv/lower, 2002, 3/turbine_mcm: 0.635145  # was 0.629675
    simulation.csv/lower, 2002, 3/spill_mcm: 0.0187762  # was 0.0162092
    simulation.csv/lower, 2002, 3/energy_gwh: 0.0235492  # was 0.0233246
    simulation.csv/lower, 2002, 4/inflow_mcm: 0.489017  # was 0.490102
    simulation.csv/lower, 2002, 4/turbine_mcm: 0.456988  # was 0.458208
    simulation.csv/lower, 2002, 4/spill_mcm: 0.0218723  # was 0.0217825
    simulation.csv/lower, 2002, 4/energy_gwh: 0.0169529  # was 0.0170042
    simulation.csv/lower, 2002, 5/inflow_mcm: 0.425251  # was 0.424108
    simulation.csv/lower, 2002, 5/turbine_mcm: 0.321671  # was 0.320565
    simulation.csv/lower, 2002, 5/spill_mcm: 0.0334682  # was 0.0334314
    simulation.csv/lower, 2002, 5/energy_gwh: 0.0119806  # was 0.011942
    simulation.csv/lower, 2002, 6/inflow_mcm: 0.271459  # was 0.273662
    simulation.csv/lower, 2002, 6/turbine_mcm: 0.0829157  # was 0.0852502
    simulation.csv/lower, 2002, 6/spill_mcm: 0.0434483  # was 0.0433142
    simulation.csv/lower, 2002, 6/evaporation_mcm: 0.0100952  # was 0.0100972
    simulation.csv/lower, 2002, 6/energy_gwh: 0.00309476  # was 0.00318209
    simulation.csv/lower, 2002, 7/storage_mcm: 0.549716  # was 0.54713
    simulation.csv/lower, 2002, 7/inflow_mcm: 0.150413  # was 0.147814
    simulation.csv/lower, 2002, 7/turbine_mcm: 0.046586  # was 0.0466048
    simulation.csv/lower, 2002, 7/spill_mcm: 0.0465937  # was 0.0465749
    simulation.csv/lower, 2002, 7/evaporation_mcm: 0.0094371  # was 0.009424
    simulation.csv/lower, 2002, 8/storage_mcm: 0.41969  # was 0.416895
    simulation.csv/lower, 2002, 8/inflow_mcm: 0.137021  # was 0.136781
    simulation.csv/lower, 2002, 8/turbine_mcm: 0.0474188  # was 0.0474379
    simulation.csv/lower, 2002, 8/spill_mcm: 0.0465575  # was 0.0465384
    simulation.csv/lower, 2002, 8/evaporation_mcm: 0.00807038  # was 0.00804028
    simulation.csv/lower, 2002, 8/energy_gwh: 0.00157298  # was 0.00157055
    simulation.csv/lower, 2002, 8/start_mcm: 0.549716  # was 0.54713
    simulation.csv/lower, 2002, 9/storage_mcm: 0.450928  # was 0.447927
    simulation.csv/lower, 2002, 9/inflow_mcm: 0.214522  # was 0.214282
    simulation.csv/lower, 2002, 9/turbine_mcm: 0.040793  # was 0.0408095
    simulation.csv/lower, 2002, 9/spill_mcm: 0.0452769  # was 0.0452605
    simulation.csv/lower, 2002, 9/evaporation_mcm: 0.00721371  # was 0.00717965
    simulation.csv/lower, 2002, 9/energy_gwh: 0.00127903  # was 0.00127643
    simulation.csv/lower, 2002, 9/start_mcm: 0.41969  # was 0.416895
    simulation.csv/lower, 2002, 10/inflow_mcm: 0.333235  # was 0.332995
    simulation.csv/lower, 2002, 10/turbine_mcm: 0.0470345  # was 0.0436983
    simulation.csv/lower, 2002, 10/spill_mcm: 0.0465742  # was 0.0467022
    simulation.csv/lower, 2002, 10/evaporation_mcm: 0.00863463  # was 0.00860128
    simulation.csv/lower, 2002, 10/energy_gwh: 0.00164568  # was 0.00151869
    simulation.csv/lower, 2002, 10/start_mcm: 0.450928  # was 0.447927
    simulation.csv/lower, 2002, 11/inflow_mcm: 0.726658  # was 0.730237
    simulation.csv/lower, 2002, 11/turbine_mcm: 0.70857  # was 0.712268
    simulation.csv/lower, 2002, 11/spill_mcm: 0.00797524  # was 0.00785693
    simulation.csv/lower, 2002, 11/energy_gwh: 0.0262392  # was 0.0263912
    simulation.csv/lower, 2002, 12/inflow_mcm: 0.744579  # was 0.740164
    simulation.csv/lower, 2002, 12/turbine_mcm: 0.720969  # was 0.717742
    simulation.csv/lower, 2002, 12/spill_mcm: 0.0134747  # was 0.0123098
    simulation.csv/lower, 2002, 12/energy_gwh: 0.0266386  # was 0.0265252
    simulation.csv/lower, 2003, 1/inflow_mcm: 0.602063  # was 0.606486
    simulation.csv/lower, 2003, 1/turbine_mcm: 0.573204  # was 0.577813
    simulation.csv/lower, 2003, 1/spill_mcm: 0.0187463  # was 0.0185604
    simulation.csv/lower, 2003, 1/energy_gwh: 0.0212652  # was 0.0214492
    simulation.csv/lower, 2003, 2/inflow_mcm: 1.03866  # was 1.03505
    simulation.csv/lower, 2003, 2/turbine_mcm: 1.01427  # was 1.01162
    simulation.csv/lower, 2003, 2/spill_mcm: 0.0142779  # was 0.0133166
    simulation.csv/lower, 2003, 2/energy_gwh: 0.0376401  # was 0.0375476
    simulation.csv/lower, 2003, 3/inflow_mcm: 0.510164  # was 0.508909
    simulation.csv/lower, 2003, 3/turbine_mcm: 0.477889  # was 0.477281
    simulation.csv/lower, 2003, 3/spill_mcm: 0.0221622  # was 0.0215163
    simulation.csv/lower, 2003, 3/energy_gwh: 0.0176844  # was 0.0176536
    simulation.csv/lower, 2003, 4/inflow_mcm: 0.824589  # was 0.825671
    simulation.csv/lower, 2003, 4/turbine_mcm: 0.810699  # was 0.811854
    simulation.csv/lower, 2003, 4/spill_mcm: 0.00373521  # was 0.00370483
    simulation.csv/lower, 2003, 4/energy_gwh: 0.0300413  # was 0.030092
    simulation.csv/lower, 2003, 5/inflow_mcm: 0.580598  # was 0.579458
    simulation.csv/lower, 2003, 5/turbine_mcm: 0.488857  # was 0.488576
    simulation.csv/lower, 2003, 5/spill_mcm: 0.0216299  # was 0.0207703
    simulation.csv/lower, 2003, 5/energy_gwh: 0.0180932  # was 0.0180592
    simulation.csv/lower, 2003, 6/inflow_mcm: 0.508022  # was 0.510223
    simulation.csv/lower, 2003, 6/turbine_mcm: 0.332616  # was 0.334947
    simulation.csv/lower, 2003, 6/spill_mcm: 0.0303044  # was 0.0301733
    simulation.csv/lower, 2003, 6/energy_gwh: 0.0123727  # was 0.0124617
    simulation.csv/lower, 2003, 7/storage_mcm: 0.639912  # was 0.638731
    simulation.csv/lower, 2003, 7/inflow_mcm: 0.349046  # was 0.346448
    simulation.csv/lower, 2003, 7/turbine_mcm: 0.160746  # was 0.159323
    simulation.csv/lower, 2003, 7/spill_mcm: 0.0402767  # was 0.0402856
    simulation.csv/lower, 2003, 7/evaporation_mcm: 0.0100308  # was 0.0100283
    simulation.csv/lower, 2003, 7/energy_gwh: 0.00595356  # was 0.00590098
    simulation.csv/lower, 2003, 8/storage_mcm: 0.547466  # was 0.546058
    simulation.csv/lower, 2003, 8/inflow_mcm: 0.173568  # was 0.173328
    simulation.csv/lower, 2003, 8/turbine_mcm: 0.0451461  # was 0.0451643
    simulation.csv/lower, 2003, 8/spill_mcm: 0.0466562  # was 0.046638
    simulation.csv/lower, 2003, 8/evaporation_mcm: 0.00921165  # was 0.00919829
    simulation.csv/lower, 2003, 8/start_mcm: 0.639912  # was 0.638731
    simulation.csv/lower, 2003, 9/storage_mcm: 0.651495  # was 0.649862
    simulation.csv/lower, 2003, 9/inflow_mcm: 0.285283  # was 0.285043
    simulation.csv/lower, 2003, 9/turbine_mcm: 0.0363928  # was 0.0364075
    simulation.csv/lower, 2003, 9/spill_mcm: 0.0454679  # was 0.0454533
    simulation.csv/lower, 2003, 9/evaporation_mcm: 0.00939415  # was 0.00937844
    simulation.csv/lower, 2003, 9/start_mcm: 0.547466  # was 0.546058
    simulation.csv/lower, 2003, 10/inflow_mcm: 0.205795  # was 0.205555
    simulation.csv/lower, 2003, 10/turbine_mcm: 0.122001  # was 0.120098
    simulation.csv/lower, 2003, 10/spill_mcm: 0.0433199  # was 0.0433563
    simulation.csv/lower, 2003, 10/evaporation_mcm: 0.0100488  # was 0.0100439
    simulation.csv/lower, 2003, 10/energy_gwh: 0.00455043  # was 0.004479
    simulation.csv/lower, 2003, 10/start_mcm: 0.651495  # was 0.649862
    simulation.csv/lower, 2003, 11/inflow_mcm: 0.543923  # was 0.5484
    simulation.csv/lower, 2003, 11/turbine_mcm: 0.515128  # was 0.519795
    simulation.csv/lower, 2003, 11/spill_mcm: 0.0186829  # was 0.0184929
    simulation.csv/lower, 2003, 11/energy_gwh: 0.0190795  # was 0.0192671
    simulation.csv/lower, 2003, 12/inflow_mcm: 0.431639  # was 0.428008
    simulation.csv/lower, 2003, 12/turbine_mcm: 0.391045  # was 0.387398
    simulation.csv/lower, 2003, 12/spill_mcm: 0.0304818  # was 0.030498
    simulation.csv/lower, 2003, 12/energy_gwh: 0.0145734  # was 0.0144377
    simulation.csv/lower, 2004, 1/inflow_mcm: 0.647501  # was 0.651198
    simulation.csv/lower, 2004, 1/turbine_mcm: 0.62299  # was 0.627633
    simulation.csv/lower, 2004, 1/spill_mcm: 0.0143991  # was 0.013453
    simulation.csv/lower, 2004, 1/energy_gwh: 0.0230911  # was 0.0232463
    simulation.csv/lower, 2004, 2/inflow_mcm: 0.552106  # was 0.552443
    simulation.csv/lower, 2004, 2/turbine_mcm: 0.519759  # was 0.520279
    simulation.csv/lower, 2004, 2/spill_mcm: 0.0218744  # was 0.0216908
    simulation.csv/lower, 2004, 2/energy_gwh: 0.0193778  # was 0.0193979
    simulation.csv/lower, 2004, 3/inflow_mcm: 0.540474  # was 0.534554
    simulation.csv/lower, 2004, 3/turbine_mcm: 0.51311  # was 0.507072
    simulation.csv/lower, 2004, 3/spill_mcm: 0.0172525  # was 0.0173704
    simulation.csv/lower, 2004, 3/energy_gwh: 0.0188971  # was 0.0186745
    simulation.csv/lower, 2004, 4/inflow_mcm: 0.306928  # was 0.308057
    simulation.csv/lower, 2004, 4/turbine_mcm: 0.262698  # was 0.26395
    simulation.csv/lower, 2004, 4/spill_mcm: 0.0341183  # was 0.0339955
    simulation.csv/lower, 2004, 4/energy_gwh: 0.00977432  # was 0.00982233
    simulation.csv/lower, 2004, 5/inflow_mcm: 0.379546  # was 0.378405
    simulation.csv/lower, 2004, 5/turbine_mcm: 0.273957  # was 0.27286
    simulation.csv/lower, 2004, 5/spill_mcm: 0.035477  # was 0.0354331
    simulation.csv/lower, 2004, 5/energy_gwh: 0.010196  # was 0.0101565
    simulation.csv/lower, 2004, 6/storage_mcm: 0.621298  # was 0.623489
    simulation.csv/lower, 2004, 6/inflow_mcm: 0.172618  # was 0.17482
    simulation.csv/lower, 2004, 6/turbine_mcm: 0.0433988  # was 0.0434163
    simulation.csv/lower, 2004, 6/spill_mcm: 0.0451638  # was 0.0451463
    simulation.csv/lower, 2004, 6/evaporation_mcm: 0.00967732  # was 0.00968813
    simulation.csv/lower, 2004, 6/energy_gwh: 0.00158369  # was 0.00158524
    simulation.csv/lower, 2004, 7/storage_mcm: 0.535285  # was 0.534868
    simulation.csv/lower, 2004, 7/inflow_mcm: 0.193613  # was 0.191014
    simulation.csv/lower, 2004, 7/turbine_mcm: 0.0438996  # was 0.0439173
    simulation.csv/lower, 2004, 7/spill_mcm: 0.0467103  # was 0.0466926
    simulation.csv/lower, 2004, 7/evaporation_mcm: 0.0090156  # was 0.00902521
    simulation.csv/lower, 2004, 7/energy_gwh: 0.00154409  # was 0.00154551
    simulation.csv/lower, 2004, 7/start_mcm: 0.621298  # was 0.623489
    simulation.csv/lower, 2004, 8/storage_mcm: 0.387704  # was 0.387053
    simulation.csv/lower, 2004, 8/inflow_mcm: 0.120173  # was 0.119933
    simulation.csv/lower, 2004, 8/turbine_mcm: 0.0484664  # was 0.048486
    simulation.csv/lower, 2004, 8/spill_mcm: 0.0465121  # was 0.0464925
    simulation.csv/lower, 2004, 8/evaporation_mcm: 0.00777536  # was 0.00776931
    simulation.csv/lower, 2004, 8/start_mcm: 0.535285  # was 0.534868
    simulation.csv/lower, 2004, 9/storage_mcm: 0.385449  # was 0.384567
    simulation.csv/lower, 2004, 9/inflow_mcm: 0.182467  # was 0.182227
    simulation.csv/lower, 2004, 9/turbine_mcm: 0.0427863  # was 0.0428035
    simulation.csv/lower, 2004, 9/spill_mcm: 0.0451904  # was 0.0451731
    simulation.csv/lower, 2004, 9/evaporation_mcm: 0.00674578  # was 0.00673661
    simulation.csv/lower, 2004, 9/start_mcm: 0.387704  # was 0.387053
    simulation.csv/lower, 2004, 10/storage_mcm: 0.584128  # was 0.583017
    simulation.csv/lower, 2004, 10/inflow_mcm: 0.29159  # was 0.29135
    simulation.csv/lower, 2004, 10/turbine_mcm: 0.037807  # was 0.0378222
    simulation.csv/lower, 2004, 10/spill_mcm: 0.0469748  # was 0.0469596
    simulation.csv/lower, 2004, 10/evaporation_mcm: 0.00812935  # was 0.00811838
    simulation.csv/lower, 2004, 10/start_mcm: 0.385449  # was 0.384567
    simulation.csv/lower, 2004, 11/inflow_mcm: 0.268654  # was 0.273139
    simulation.csv/lower, 2004, 11/turbine_mcm: 0.119156  # was 0.122732
    simulation.csv/lower, 2004, 11/spill_mcm: 0.0418751  # was 0.0416726
    simulation.csv/lower, 2004, 11/evaporation_mcm: 0.00983005  # was 0.00983135
    simulation.csv/lower, 2004, 11/energy_gwh: 0.00443019  # was 0.00456382
    simulation.csv/lower, 2004, 11/start_mcm: 0.584128  # was 0.583017
    simulation.csv/lower, 2004, 12/inflow_mcm: 0.559424  # was 0.555793
    simulation.csv/lower, 2004, 12/turbine_mcm: 0.529504  # was 0.526654
    simulation.csv/lower, 2004, 12/spill_mcm: 0.0198076  # was 0.0190272
    simulation.csv/lower, 2004, 12/energy_gwh: 0.0196138  # was 0.019482
    simulation.csv/lower, 2005, 1/inflow_mcm: 0.643267  # was 0.646965
    simulation.csv/lower, 2005, 1/turbine_mcm: 0.619455  # was 0.62412
    simulation.csv/lower, 2005, 1/spill_mcm: 0.0137008  # was 0.0127324
    simulation.csv/lower, 2005, 1/energy_gwh: 0.0229352  # was 0.0230929
    simulation.csv/lower, 2005, 2/inflow_mcm: 0.48742  # was 0.489877
    simulation.csv/lower, 2005, 2/turbine_mcm: 0.458827  # was 0.461446
    simulation.csv/lower, 2005, 2/spill_mcm: 0.0184811  # was 0.0183188
    simulation.csv/lower, 2005, 2/energy_gwh: 0.016984  # was 0.0170882
    simulation.csv/lower, 2005, 3/inflow_mcm: 1.27036  # was 1.26271
    simulation.csv/lower, 2005, 3/turbine_mcm: 1.18951  # was 1.18394
    simulation.csv/lower, 2005, 3/spill_mcm: 0.0707356  # was 0.0686609
    simulation.csv/lower, 2005, 3/energy_gwh: 0.0441256  # was 0.0439155
    simulation.csv/lower, 2005, 4/inflow_mcm: 1.14973  # was 1.14949
    simulation.csv/lower, 2005, 4/turbine_mcm: 1.09195  # was 1.08922
    simulation.csv/lower, 2005, 4/spill_mcm: 0.0476661  # was 0.0501506
    simulation.csv/lower, 2005, 4/energy_gwh: 0.040448  # was 0.0403473
    simulation.csv/lower, 2005, 5/inflow_mcm: 0.565309  # was 0.565078
    simulation.csv/lower, 2005, 5/turbine_mcm: 0.468923  # was 0.468311
    simulation.csv/lower, 2005, 5/spill_mcm: 0.0262706  # was 0.0266554
    simulation.csv/lower, 2005, 5/energy_gwh: 0.0173604  # was 0.0173455
    simulation.csv/lower, 2005, 6/inflow_mcm: 0.287789  # was 0.289991
    simulation.csv/lower, 2005, 6/turbine_mcm: 0.0999759  # was 0.102317
    simulation.csv/lower, 2005, 6/spill_mcm: 0.0427077  # was 0.0425667
    simulation.csv/lower, 2005, 6/evaporation_mcm: 0.0101052  # was 0.010107
    simulation.csv/lower, 2005, 6/energy_gwh: 0.0037326  # was 0.00382016
    simulation.csv/lower, 2005, 7/storage_mcm: 0.596922  # was 0.594336
    simulation.csv/lower, 2005, 7/inflow_mcm: 0.195341  # was 0.192742
    simulation.csv/lower, 2005, 7/turbine_mcm: 0.0437922  # was 0.0438098
    simulation.csv/lower, 2005, 7/spill_mcm: 0.046715  # was 0.0466973
    simulation.csv/lower, 2005, 7/evaporation_mcm: 0.00983156  # was 0.00981877
    simulation.csv/lower, 2005, 8/storage_mcm: 0.432761  # was 0.429965
    simulation.csv/lower, 2005, 8/inflow_mcm: 0.104535  # was 0.104295
    simulation.csv/lower, 2005, 8/turbine_mcm: 0.0494168  # was 0.0494365
    simulation.csv/lower, 2005, 8/spill_mcm: 0.0460469  # was 0.0460272
    simulation.csv/lower, 2005, 8/evaporation_mcm: 0.00823171  # was 0.00820197
    simulation.csv/lower, 2005, 8/energy_gwh: 0.00165877  # was 0.00165631
    simulation.csv/lower, 2005, 8/start_mcm: 0.596922  # was 0.594336
    simulation.csv/lower, 2005, 9/storage_mcm: 0.408368  # was 0.405366
    simulation.csv/lower, 2005, 9/inflow_mcm: 0.162077  # was 0.161837
    simulation.csv/lower, 2005, 9/turbine_mcm: 0.0440543  # was 0.044072
    simulation.csv/lower, 2005, 9/spill_mcm: 0.0451353  # was 0.0451176
    simulation.csv/lower, 2005, 9/evaporation_mcm: 0.00728086  # was 0.00724679
    simulation.csv/lower, 2005, 9/energy_gwh: 0.00138809  # was 0.00138527
    simulation.csv/lower, 2005, 9/start_mcm: 0.432761  # was 0.429965
    simulation.csv/lower, 2005, 10/storage_mcm: 0.564162  # was 0.560954
    simulation.csv/lower, 2005, 10/inflow_mcm: 0.250982  # was 0.250742
    simulation.csv/lower, 2005, 10/turbine_mcm: 0.0403322  # was 0.0403484
    simulation.csv/lower, 2005, 10/spill_mcm: 0.0468652  # was 0.0468489
    simulation.csv/lower, 2005, 10/evaporation_mcm: 0.00799107  # was 0.00795639
    simulation.csv/lower, 2005, 10/energy_gwh: 0.00133534  # was 0.0013329
    simulation.csv/lower, 2005, 10/start_mcm: 0.408368  # was 0.405366
    simulation.csv/lower, 2005, 11/inflow_mcm: 0.464917  # was 0.467054
    simulation.csv/lower, 2005, 11/turbine_mcm: 0.305025  # was 0.304049
    simulation.csv/lower, 2005, 11/spill_mcm: 0.0322989  # was 0.0322106
    simulation.csv/lower, 2005, 11/evaporation_mcm: 0.00983864  # was 0.00982898
    simulation.csv/lower, 2005, 11/energy_gwh: 0.0113187  # was 0.0112858
    simulation.csv/lower, 2005, 11/start_mcm: 0.564162  # was 0.560954
    simulation.csv/lower, 2005, 12/inflow_mcm: 0.62016  # was 0.618736
    simulation.csv/lower, 2005, 12/turbine_mcm: 0.595863  # was 0.594486
    simulation.csv/lower, 2005, 12/spill_mcm: 0.0141854  # was 0.0141381
    simulation.csv/lower, 2005, 12/energy_gwh: 0.0220065  # was 0.0219698
    simulation.csv/lower, 2006, 1/inflow_mcm: 0.673106  # was 0.67693
    simulation.csv/lower, 2006, 1/turbine_mcm: 0.650363  # was 0.65433
    simulation.csv/lower, 2006, 1/spill_mcm: 0.0126316  # was 0.0124881
    simulation.csv/lower, 2006, 1/energy_gwh: 0.0241028  # was 0.0242606
    simulation.csv/lower, 2006, 2/inflow_mcm: 0.64121  # was 0.643665
    simulation.csv/lower, 2006, 2/turbine_mcm: 0.624672  # was 0.627197
    simulation.csv/lower, 2006, 2/spill_mcm: 0.00642653  # was 0.00635598
    simulation.csv/lower, 2006, 2/energy_gwh: 0.0230572  # was 0.0231652
    simulation.csv/lower, 2006, 3/inflow_mcm: 0.727545  # was 0.719518
    simulation.csv/lower, 2006, 3/turbine_mcm: 0.707945  # was 0.699073
    simulation.csv/lower, 2006, 3/spill_mcm: 0.00948768  # was 0.0103325
    simulation.csv/lower, 2006, 3/energy_gwh: 0.0262216  # was 0.02592
    simulation.csv/lower, 2006, 4/inflow_mcm: 0.597449  # was 0.598534
    simulation.csv/lower, 2006, 4/turbine_mcm: 0.572523  # was 0.573744
    simulation.csv/lower, 2006, 4/spill_mcm: 0.0147694  # was 0.0146784
    simulation.csv/lower, 2006, 4/energy_gwh: 0.0212074  # was 0.0212599
    simulation.csv/lower, 2006, 5/inflow_mcm: 0.303514  # was 0.302373
    simulation.csv/lower, 2006, 5/turbine_mcm: 0.193171  # was 0.192056
    simulation.csv/lower, 2006, 5/spill_mcm: 0.0402303  # was 0.0402048
    simulation.csv/lower, 2006, 5/energy_gwh: 0.00721309  # was 0.00717146
    simulation.csv/lower, 2006, 6/inflow_mcm: 0.325114  # was 0.327316
    simulation.csv/lower, 2006, 6/turbine_mcm: 0.141183  # was 0.144276
    simulation.csv/lower, 2006, 6/spill_mcm: 0.0389182  # was 0.0380207
    simulation.csv/lower, 2006, 6/evaporation_mcm: 0.0100129  # was 0.0100198
    simulation.csv/lower, 2006, 6/energy_gwh: 0.00520097  # was 0.00529631
    simulation.csv/lower, 2006, 7/inflow_mcm: 0.568762  # was 0.566157
    simulation.csv/lower, 2006, 7/turbine_mcm: 0.347943  # was 0.345321
    simulation.csv/lower, 2006, 7/spill_mcm: 0.0307069  # was 0.0307243
    simulation.csv/lower, 2006, 7/energy_gwh: 0.0129156  # was 0.0128279
    simulation.csv/lower, 2006, 8/inflow_mcm: 0.27215  # was 0.27191
    simulation.csv/lower, 2006, 8/turbine_mcm: 0.0687508  # was 0.0685843
    simulation.csv/lower, 2006, 8/spill_mcm: 0.0456315  # was 0.0456123
    simulation.csv/lower, 2006, 8/energy_gwh: 0.00256505  # was 0.00255882
    simulation.csv/lower, 2006, 9/inflow_mcm: 0.280358  # was 0.280118
    simulation.csv/lower, 2006, 9/turbine_mcm: 0.12121  # was 0.120951
    simulation.csv/lower, 2006, 9/spill_mcm: 0.041786  # was 0.0417506
    simulation.csv/lower, 2006, 9/energy_gwh: 0.00452049  # was 0.0045108
    simulation.csv/lower, 2006, 10/inflow_mcm: 0.414278  # was 0.414038
    simulation.csv/lower, 2006, 10/turbine_mcm: 0.373782  # was 0.374432
    simulation.csv/lower, 2006, 10/spill_mcm: 0.0303841  # was 0.0294942
    simulation.csv/lower, 2006, 10/energy_gwh: 0.0138947  # was 0.0138968
    simulation.csv/lower, 2006, 11/inflow_mcm: 0.336651  # was 0.341136
    simulation.csv/lower, 2006, 11/turbine_mcm: 0.292174  # was 0.297753
    simulation.csv/lower, 2006, 11/spill_mcm: 0.0343643  # was 0.0332707
    simulation.csv/lower, 2006, 11/energy_gwh: 0.0109099  # was 0.0110932
    simulation.csv/lower, 2006, 12/inflow_mcm: 0.714412  # was 0.710759
    simulation.csv/lower, 2006, 12/turbine_mcm: 0.692139  # was 0.688475
    simulation.csv/lower, 2006, 12/spill_mcm: 0.0121605  # was 0.0121717
    simulation.csv/lower, 2006, 12/energy_gwh: 0.0256664  # was 0.0255404
    tornado.csv/overrun/npv_at_low: 11.3636  # was 11.3779
    tornado.csv/overrun/npv_at_high: 3.52941  # was 3.46385
    tornado.csv/delay_years/npv_at_high: 7.38338  # was 7.38099
    tornado.csv/prices/npv_at_low: 7.09469  # was 7.08975
    tornado.csv/prices/npv_at_high: 14.152  # was 14.1681
    tornado.csv/flows/npv_at_high: 12.2435  # was 12.254
    water_balance.csv/upper/turbine_mcm: 1.15093  # was 1.15075
    water_balance.csv/upper/spill_mcm: 0.185491  # was 0.183418
    water_balance.csv/upper/evaporation_mcm: 0.0111871  # was 0.0134449
    water_balance.csv/lower/inflow_mcm: 5.71608  # was 5.7139
    water_balance.csv/lower/turbine_mcm: 4.58855  # was 4.58975
    water_balance.csv/lower/spill_mcm: 0.381655  # was 0.378246
    water_balance.csv/lower/evaporation_mcm: 0.115951  # was 0.115898
    water_values.csv/upper, river, 1/value_per_m3: 0.1809  # was 0.183973
    water_values.csv/upper, river, 2/value_per_m3: 0.1809  # was 0.183973
    water_values.csv/upper, river, 3/value_per_m3: 0.1809  # was 0.183973
    water_values.csv/upper, river, 4/value_per_m3: 0.1809  # was 0.183973
    water_values.csv/upper, river, 5/value_per_m3: 0.1809  # was 0.183973
    water_values.csv/upper, river, 6/value_per_m3: 0.1809  # was 0.183973
    water_values.csv/upper, river, 7/value_per_m3: 0.191768  # was 0.194801
    water_values.csv/upper, river, 8/value_per_m3: 0.188361  # was 0.191393
    water_values.csv/upper, river, 9/value_per_m3: 0.184895  # was 0.187926
    water_values.csv/upper, river, 10/value_per_m3: 0.178869  # was 0.181924
    water_values.csv/upper, river, 11/value_per_m3: 0.1809  # was 0.183973
    water_values.csv/upper, river, 12/value_per_m3: 0.1809  # was 0.183973
    water_values.csv/lower, river, 7/value_per_m3: 0.104219  # was 0.104179
    water_values.csv/lower, river, 8/value_per_m3: 0.100812  # was 0.100771
    water_values.csv/lower, river, 9/value_per_m3: 0.0973458  # was 0.0973047
    water_values.csv/lower, river, 10/value_per_m3: 0.0913201  # was 0.0913023
    water_values.csv/Bridge, river, 7/value_per_m3: 0.0108964  # was 0.0108621
    water_values.csv/Bridge, river, 8/value_per_m3: 0.00997177  # was 0.00994891
    water_values.csv/Bridge, river, 9/value_per_m3: 0.00850874  # was 0.00849726
    water_values.csv/upper, hydropower, 1/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 2/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 3/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 4/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 5/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 6/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 7/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 8/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 9/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 10/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 11/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/upper, hydropower, 12/value_per_m3: 0.0875488  # was 0.0906215
    water_values.csv/lower, hydropower, 8/value_per_m3: 0.09084  # was 0.0908221
    water_values.csv/lower, hydropower, 9/value_per_m3: 0.0888371  # was 0.0888074
    water_values.csv/lower, hydropower, 10/value_per_m3: 0.0913201  # was 0.0913023
    water_values.csv/Bridge, minimum flow, 7/value_per_m3: 0.0108964  # was 0.0108621
    water_values.csv/Bridge, minimum flow, 8/value_per_m3: 0.00997177  # was 0.00994891
    water_values.csv/Bridge, minimum flow, 9/value_per_m3: 0.00850874  # was 0.00849726
    headline/net_benefit: 0.664216  # was 0.664542
    headline/npv: 10.4693  # was 10.4744
    operated/net_benefit: 0.85404  # was 0.854366
    operated/added_benefit: 0.664765  # was 0.665091
    appraisal.csv/plan, True/npv: 10.4693  # was 10.4744
    appraisal.csv/plan, False/npv: 10.4693  # was 10.4744
    ranking.csv/lower/loss_without: 0.610354  # was 0.610603
    scenarios.csv/base/npv: 10.4693  # was 10.4744
    scenarios.csv/base/net_benefit: 0.85404  # was 0.854366
    simulation.csv/upper, 2001, 4/spill_mcm: 0.0110815  # was 0.0110701
    simulation.csv/lower, 2002, 1/turbine_mcm: 0.794884  # was 0.799569
    simulation.csv/lower, 2002, 2/energy_gwh: 0.0242582  # was 0.0245582
    tornado.csv/delay_years/npv_at_low: 10.3114  # was 10.3161
    tornado.csv/terrain/npv_at_low: 10.5069  # was 10.512
    tornado.csv/terrain/npv_at_high: 10.4394  # was 10.4445

- reason: >
    The optimiser's plans are the release's. Their rules are better tuned, so they earn more as operated.
  config/panay:
    operated/net_benefit: 373.763  # was 371.122
    operated/added_benefit: 410.607  # was 407.966
    operated/energy_gwh: 59.9299  # was 59.6986
    operated/energy_p90_gwh: 45.7704  # was 46.3885
    operated/added_energy_gwh: 59.9299  # was 59.6986
    operated/settled_net_benefit: 402.222  # was 399.201
    plan/Badbaran/filling_years: 0.583333  # was 0.5
    plan/Mambusao/filling_years: 0.75  # was 0.833333
  config/pangani:
    operated/net_benefit: 31.0102  # was 29.0086
    operated/energy_gwh: 387.628  # was 362.608
    operated/energy_p90_gwh: 339.276  # was 326.209
    operated/settled_net_benefit: 31.0102  # was 29.0086

- reason: >
    A doubtful catchment lowers a site's confidence and its rank, so the search takes the axis one cell downstream.
  valley/suggested:
    answer: 'Build nothing: no dam adds more benefit than it costs, within the limits given. The nearest is site_1, at -0.125 million US$ a year.'  # was Build nothing: no dam adds more benefit than it costs, within the limits given. The nearest is site_1, at -0.121 million US$ a year.
    sites/site_1/catchment_km2: 1.0146  # was 1.0057
    sites/site_1/max_level_m: 116.8  # was 117.0
    sites/site_1/confidence: fair  # was good
