# Each figure that is no longer release f021861's: today's value, under the reason. differences.py prints such lines.

- reason: >
    The release let Plateau's 150 m penstock turbine the minimum flow that the project says is always released. With
    that flow left in the river, Plateau no longer pays. The totals also hold the small effect of the next reason.
  config/example:
    answer: Build Long Valley, South Gorge, West Gap and Narrows.  # was Build Plateau, Long Valley, South Gorge, West Gap and Narrows.
    objective: 16.3547  # was 16.4605
    benefit_cost_ratio: 2.05788  # was 2.06494
    energy_gwh: 3.2147  # was 6.87692
    plan/Plateau/built: false  # was True
    plan/Plateau/level_m: null  # was 592.0
    plan/Plateau/storage_mcm: 0.0  # was 1.24331
    plan/Plateau/power_mw: 0.0  # was 0.792456
    plan/Plateau/energy_gwh: 0.0  # was 4.71198
    plan/Plateau/height_m: null  # was 15.2321
    plan/Plateau/area_km2: null  # was 0.33411
    plan/Plateau/dead_storage_mcm: null  # was 0.124331
    plan/Plateau/evaporation_mcm: null  # was 0.12837
    plan/Plateau/capital: 0.0  # was 5.42197
    scenarios/base: 16.3547  # was 16.4605
    inundation/Plateau.qml: (absent)  # was (present)
    inundation/Plateau.tif: (absent)  # was (present)
    rents.json dams.Plateau: (absent)  # was (present)

- reason: >
    The release took the DEM's plugs for the river bed at six of these seven sites. With the gorges cut through, the
    beds are lower, the same greatest height ends at a lower level, and the dams are sized on other tables.
  config/example:
    plan/Long Valley/level_m: 462.0  # was 464.0
    plan/Long Valley/storage_mcm: 23.5133  # was 27.1923
    plan/Long Valley/power_mw: 0.109386  # was 0.0569646
    plan/Long Valley/irrigation_ha: 3500.0  # was 3380.48
    plan/Long Valley/energy_gwh: 0.65043  # was 0.297253
    plan/Long Valley/height_m: 40.2504  # was 31.6302
    plan/Long Valley/area_km2: 1.89484  # was 1.99555
    plan/Long Valley/dead_storage_mcm: 6.90634  # was 9.39211
    plan/Long Valley/evaporation_mcm: 1.2234  # was 1.26222
    plan/Long Valley/capital: 36.586  # was 34.0779
    plan/Narrows/power_mw: 0.121884  # was 0.0583163
    plan/Narrows/energy_gwh: 0.86991  # was 0.352607
    plan/Narrows/height_m: 12.9619  # was 5.45921
    plan/Narrows/dead_storage_mcm: 6.37846  # was 10.8135
    plan/Narrows/evaporation_mcm: 2.04909  # was 2.16732
    plan/Narrows/capital: 15.5583  # was 14.3923
    plan/West Gap/storage_mcm: 20.114  # was 19.9257
    plan/West Gap/power_mw: 0.0362377  # was 0.0385929
    plan/West Gap/energy_gwh: 0.30692  # was 0.289097
    plan/West Gap/height_m: 28.3875  # was 25.8189
    plan/West Gap/area_km2: 2.69961  # was 2.59331
    plan/West Gap/dead_storage_mcm: 3.45575  # was 3.78321
    plan/West Gap/evaporation_mcm: 1.70825  # was 1.56756
    plan/West Gap/capital: 37.2234  # was 36.6473
    plan/South Gorge/level_m: 435.0  # was 438.0
    plan/South Gorge/storage_mcm: 35.0423  # was 40.8607
    plan/South Gorge/power_mw: 0.235321  # was 0.211583
    plan/South Gorge/energy_gwh: 1.38744  # was 1.22598
    plan/South Gorge/height_m: 38.2704  # was 34.1987
    plan/South Gorge/area_km2: 1.87087  # was 2.01635
    plan/South Gorge/dead_storage_mcm: 15.0715  # was 21.0453
    plan/South Gorge/evaporation_mcm: 1.36505  # was 1.50086
    plan/South Gorge/capital: 51.4817  # was 51.3529
    sites/Long Valley/catchment_km2: 37.5371  # was 37.5315
    sites/Long Valley/max_level_m: 481.75  # was 492.37
    sites/Long Valley/max_storage_mcm: 84.0435  # was 142.59
    sites/Narrows/catchment_km2: 96.4249  # was 96.3298
    sites/Narrows/max_storage_mcm: 194.118  # was 194.094
    sites/West Fork/max_level_m: 480.213  # was 485.58
    sites/West Fork/max_storage_mcm: 42.2998  # was 54.4243
    sites/West Gap/catchment_km2: 40.9109  # was 40.9165
    sites/West Gap/max_level_m: 451.613  # was 454.181
    sites/West Gap/max_storage_mcm: 42.3624  # was 53.2735
    sites/South Gorge/max_level_m: 456.73  # was 463.801
    sites/South Gorge/max_storage_mcm: 87.8436  # was 110.385
    sites/East Fork/max_level_m: 344.585  # was 362.081
    sites/East Fork/max_storage_mcm: 36.3195  # was 69.6254

- reason: >
    Pangani's wetland gives many local optima, a few parts in 10,000 apart. Today's search stops at other ones than
    the release's did, well within the project's `solver.gap`.
  config/pangani:
    objective: 31.1944  # was 31.2
    energy_gwh: 389.93  # was 389.999
    plan/Nyumba ya Mungu/evaporation_mcm: 129.716  # was 129.526
    plan/Hale/energy_gwh: 81.6122  # was 81.6288
    plan/New Pangani Falls/energy_gwh: 270.042  # was 270.097
    scenarios/base: 31.1944  # was 31.2
    scenarios/2 No firm energy: 31.2433  # was 31.2514
    scenarios/3 No water rights: 36.8052  # was 36.8144
    scenarios/5 No estuary flow: 31.1944  # was 31.2
    scenarios/A Farms: 80.812  # was 80.8225

- reason: >
    The release charged irrigation and all else to the energy in appraisal.csv, but not in ranking.csv. Both now count
    only the dams and plants.
  valley/project:
    appraisal.csv/plan, True/cost_per_mwh: 527.461  # was 1150.2
    appraisal.csv/plan, False/cost_per_mwh: 527.461  # was 1150.2
    appraisal.csv/upper, True/cost_per_mwh: 831.459  # was 1549.19
    appraisal.csv/upper, False/cost_per_mwh: 831.459  # was 1549.19
    appraisal.csv/lower, True/cost_per_mwh: 297.986  # was 846.893
    appraisal.csv/lower, False/cost_per_mwh: 297.986  # was 846.893

- reason: >
    The release ran the synthetic years on the optimiser's mean-year releases, whatever the storage. They are now run
    by the operating rules.
  valley/project:
    reliability.csv/upper, release/time_reliability: 1  # was 0.963333
    reliability.csv/upper, release/volume_reliability: 1  # was 0.986178
    reliability.csv/upper, release/resilience: 1  # was 0.454545
    reliability.csv/upper, release/vulnerability: 0  # was 0.52493
    reliability.csv/upper, irrigation/time_reliability: 0.998  # was 0.936
    reliability.csv/upper, irrigation/volume_reliability: 0.998571  # was 0.964089
    reliability.csv/upper, irrigation/resilience: 1  # was 0.4375
    reliability.csv/upper, irrigation/vulnerability: 1  # was 0.581274
    reliability.csv/lower, release/time_reliability: 1  # was 0.869167
    reliability.csv/lower, release/volume_reliability: 1  # was 0.968558
    reliability.csv/lower, release/resilience: 1  # was 0.369427
    reliability.csv/lower, release/vulnerability: 0  # was 0.236874
    reliability.csv/lower, irrigation/time_reliability: 1  # was 0.856
    reliability.csv/lower, irrigation/volume_reliability: 1  # was 0.937686
    reliability.csv/lower, irrigation/resilience: 1  # was 0.388889
    reliability.csv/lower, irrigation/vulnerability: 0  # was 0.550746
    reliability.csv/Town, supply/time_reliability: 1  # was 0.999167
    reliability.csv/Town, supply/volume_reliability: 1  # was 0.999892
    reliability.csv/Town, supply/vulnerability: 0  # was 0.126829

- reason: >
    The release took the town's sales away together with its obligation, and so found that the obligation had a
    negative cost.
  valley/project:
    requirements.csv/Town/forgone_benefit: 0  # was -0.1911

- reason: >
    The release's reservoirs never filled with sediment, and their trap efficiency was that of the planned inflow. It
    is now that of the room that is left and the natural inflow.
  valley/project:
    ledger.csv/lower, Sediment/yearly: 0.000262162  # was 0.000265757
    ledger.csv/lower, Sediment/present_value: 0.00413216  # was 0.00418883
    sediment.csv/lower/trap_efficiency: 0.881809  # was 0.893696
    sediment.csv/lower/trapped_mcm: 0.000131056  # was 0.000132879
    sediment.csv/lower/share_lost_in_life: 0.00960933  # was 0.00974298

- reason: >
    The release found the storage for each yield on the mean year, which has no drought. It is now found on 100
    synthetic years.
  valley/project:
    storage_yield.csv/lower (2)/active_storage_mcm: 0.0022272  # was 0.0
    storage_yield.csv/lower (3)/active_storage_mcm: 0.0506848  # was 0.0
    storage_yield.csv/lower (4)/active_storage_mcm: 0.132296  # was 0.0
    storage_yield.csv/lower (5)/active_storage_mcm: 0.227457  # was 0.0
    storage_yield.csv/lower (6)/active_storage_mcm: 0.336567  # was 0.0
    storage_yield.csv/lower (7)/active_storage_mcm: 0.445677  # was 0.0209235
    storage_yield.csv/lower (8)/active_storage_mcm: 0.554787  # was 0.081438
    storage_yield.csv/lower (9)/active_storage_mcm: 0.663897  # was 0.163049
    storage_yield.csv/lower (10)/active_storage_mcm: 0.797813  # was 0.24466
    storage_yield.csv/lower (11)/active_storage_mcm: 0.943778  # was 0.32627
    storage_yield.csv/lower (12)/active_storage_mcm: 1.11991  # was 0.425899
    storage_yield.csv/lower (13)/active_storage_mcm: 1.46758  # was 0.53501
    storage_yield.csv/lower (14)/active_storage_mcm: 1.87297  # was 0.64944
    storage_yield.csv/lower (15)/active_storage_mcm: 2.29921  # was 0.785162
    storage_yield.csv/lower (16)/active_storage_mcm: 2.84665  # was 0.920885
    storage_yield.csv/lower (17)/active_storage_mcm: 3.68405  # was 1.05661
    storage_yield.csv/lower (18)/active_storage_mcm: 4.65153  # was 1.21418
    storage_yield.csv/lower (19)/active_storage_mcm: 7.60033  # was 1.37651
    storage_yield.csv/lower (20)/active_storage_mcm: 14.9208  # was 1.53885
    storage_yield.csv/upper (2)/active_storage_mcm: 0.00117911  # was 0.0
    storage_yield.csv/upper (3)/active_storage_mcm: 0.0268331  # was 0.0
    storage_yield.csv/upper (4)/active_storage_mcm: 0.0700389  # was 0.0
    storage_yield.csv/upper (5)/active_storage_mcm: 0.120418  # was 0.0
    storage_yield.csv/upper (6)/active_storage_mcm: 0.178182  # was 0.0
    storage_yield.csv/upper (7)/active_storage_mcm: 0.235947  # was 0.0110771
    storage_yield.csv/upper (8)/active_storage_mcm: 0.293711  # was 0.0431142
    storage_yield.csv/upper (9)/active_storage_mcm: 0.351475  # was 0.08632
    storage_yield.csv/upper (10)/active_storage_mcm: 0.422372  # was 0.129526
    storage_yield.csv/upper (11)/active_storage_mcm: 0.499647  # was 0.172731
    storage_yield.csv/upper (12)/active_storage_mcm: 0.592892  # was 0.225476
    storage_yield.csv/upper (13)/active_storage_mcm: 0.776952  # was 0.28324
    storage_yield.csv/upper (14)/active_storage_mcm: 0.991572  # was 0.343821
    storage_yield.csv/upper (15)/active_storage_mcm: 1.21723  # was 0.415674
    storage_yield.csv/upper (16)/active_storage_mcm: 1.50705  # was 0.487527
    storage_yield.csv/upper (17)/active_storage_mcm: 1.95038  # was 0.55938
    storage_yield.csv/upper (18)/active_storage_mcm: 2.46257  # was 0.642799
    storage_yield.csv/upper (19)/active_storage_mcm: 4.02371  # was 0.728741
    storage_yield.csv/upper (20)/active_storage_mcm: 7.89925  # was 0.814683

- reason: >
    The release let the town take the dams' minimum flows. They now stay in the river, so the lower dam releases more
    in the dry months. That moves the plants' sizes, the water values, and all that follows from them.
  valley/project:
    objective: 1.36781  # was 1.36866
    benefit_cost_ratio: 4.29788  # was 4.29683
    energy_gwh: 0.307185  # was 0.30778
    plan/lower/power_mw: 0.0429777  # was 0.0436622
    plan/lower/energy_gwh: 0.175048  # was 0.174859
    plan/lower/evaporation_mcm: 0.121283  # was 0.120724
    plan/lower/capital: 1.68847  # was 1.69005
    plan/upper/power_mw: 0.0307376  # was 0.031769
    plan/upper/energy_gwh: 0.132137  # was 0.132921
    plan/upper/evaporation_mcm: 0.218292  # was 0.222697
    plan/upper/capital: 2.35392  # was 2.35648
    scenarios/base: 1.36781  # was 1.36866
    scenarios/Dry: 1.175  # was 1.17733
    appraisal.csv/plan, True/yearly_benefit: 1.51989  # was 1.52111
    appraisal.csv/plan, True/yearly_cost: 0.353638  # was 0.354007
    appraisal.csv/plan, True/benefit_cost_ratio: 4.29788  # was 4.29683
    appraisal.csv/plan, True/npv: 18.3823  # was 18.3957
    appraisal.csv/plan, True/irr: 0.35195  # was 0.351865
    appraisal.csv/plan, False/yearly_benefit: 1.51796  # was 1.51945
    appraisal.csv/plan, False/yearly_cost: 0.353638  # was 0.354007
    appraisal.csv/plan, False/npv: 18.3519  # was 18.3695
    appraisal.csv/upper, True/yearly_benefit: 0.705341  # was 0.707303
    appraisal.csv/upper, True/yearly_cost: 0.205694  # was 0.20592
    appraisal.csv/upper, True/benefit_cost_ratio: 3.42908  # was 3.43484
    appraisal.csv/upper, True/npv: 7.87538  # was 7.90272
    appraisal.csv/upper, True/irr: 0.275705  # was 0.276211
    appraisal.csv/upper, False/yearly_benefit: 0.705341  # was 0.707303
    appraisal.csv/upper, False/yearly_cost: 0.205694  # was 0.20592
    appraisal.csv/upper, False/benefit_cost_ratio: 3.42908  # was 3.43484
    appraisal.csv/upper, False/npv: 7.87538  # was 7.90272
    appraisal.csv/upper, False/irr: 0.275705  # was 0.276211
    appraisal.csv/lower, True/yearly_benefit: 0.812621  # was 0.812147
    appraisal.csv/lower, True/yearly_cost: 0.147944  # was 0.148087
    appraisal.csv/lower, True/benefit_cost_ratio: 5.49276  # was 5.48426
    appraisal.csv/lower, True/npv: 10.4765  # was 10.4668
    appraisal.csv/lower, True/irr: 0.4571  # was 0.456369
    appraisal.csv/lower, False/yearly_benefit: 0.812621  # was 0.812147
    appraisal.csv/lower, False/yearly_cost: 0.147944  # was 0.148087
    appraisal.csv/lower, False/benefit_cost_ratio: 5.49276  # was 5.48426
    appraisal.csv/lower, False/npv: 10.4765  # was 10.4668
    appraisal.csv/lower, False/irr: 0.4571  # was 0.456369
    floods.csv/Meadows/damage_with_plan: 0.00175485  # was 0.00202481
    floods.csv/Meadows/damage_avoided: 0.0038197  # was 0.00354974
    ledger.csv/upper, Power plant/yearly: 0.00637052  # was 0.00653305
    ledger.csv/upper, Power plant/present_value: 0.100411  # was 0.102973
    ledger.csv/upper, Operation and maintenance/yearly: 0.0560434  # was 0.0561075
    ledger.csv/upper, Operation and maintenance/present_value: 0.883348  # was 0.884358
    ledger.csv/lower, Power plant/yearly: 0.0082282  # was 0.00832805
    ledger.csv/lower, Power plant/present_value: 0.129692  # was 0.131266
    ledger.csv/lower, Operation and maintenance/yearly: 0.0405579  # was 0.0405972
    ledger.csv/lower, Operation and maintenance/present_value: 0.639267  # was 0.639887
    ledger.csv/upper, Electricity/yearly: 0.330341  # was 0.332303
    ledger.csv/upper, Electricity/present_value: 5.20679  # was 5.23771
    ledger.csv/lower, Electricity/yearly: 0.437621  # was 0.437147
    ledger.csv/lower, Electricity/present_value: 6.89772  # was 6.89025
    ledger.csv/Meadows, Flood protection/yearly: 0.00192988  # was 0.00165992
    ledger.csv/Meadows, Flood protection/present_value: 0.0304184  # was 0.0261634
    plan.csv/lower/power_mw: 0.0429777  # was 0.0436622
    plan.csv/lower/energy_gwh: 0.175048  # was 0.174859
    plan.csv/lower/evaporation_mcm: 0.121283  # was 0.120724
    plan.csv/lower/capital: 1.68847  # was 1.69005
    plan.csv/upper/power_mw: 0.0307376  # was 0.031769
    plan.csv/upper/energy_gwh: 0.132137  # was 0.132921
    plan.csv/upper/evaporation_mcm: 0.218292  # was 0.222697
    plan.csv/upper/capital: 2.35392  # was 2.35648
    ranking.csv/upper/cost_per_mwh: 831.459  # was 828.256
    ranking.csv/upper/loss_without: 0.18317  # was 0.183788
    ranking.csv/lower/cost_per_mwh: 297.986  # was 299.105
    ranking.csv/lower/worth_alone: 0.983654  # was 0.983888
    ranking.csv/lower/loss_without: 0.661976  # was 0.662828
    rents.csv/lower/head_m: 15.499  # was 15.4944
    rents.csv/lower/storage_mwh: 22.0325  # was 22.026
    rents.csv/lower/flexible_mw: 0.0403239  # was 0.0410091
    rents.csv/lower/profit: 19027.7  # was 19013.8
    rents.csv/lower/peaking_gain: 2398.1  # was 2402.21
    rents.csv/lower/planned_revenue: 437621.0  # was 437147.0
    rents.csv/lower/storage_rent: 36.1  # was 38.7
    rents.csv/lower/storage_cost_per_mwh: 1511.62  # was 1512.07
    rents.csv/lower/turbine_rent: 76857.3  # was 74984.5
    rents.csv/lower/turbine_cost_per_mw: 203747.0  # was 202987.0
    rents.csv/lower/metre_value: 1175.14  # was 1186.68
    rents.csv/upper/head_m: 22.1116  # was 22.2809
    rents.csv/upper/storage_mwh: 91.0345  # was 91.7316
    rents.csv/upper/flexible_mw: 0.0287333  # was 0.0297492
    rents.csv/upper/profit: 14849.2  # was 14997.7
    rents.csv/upper/peaking_gain: 2296.22  # was 2370.22
    rents.csv/upper/planned_revenue: 330341.0  # was 332303.0
    rents.csv/upper/storage_cost_per_mwh: 1019.83  # was 1012.08
    rents.csv/upper/turbine_rent: 73136.1  # was 69989.9
    rents.csv/upper/turbine_cost_per_mw: 220564.0  # was 218848.0
    rents.csv/upper/metre_value: 576.519  # was 579.67
    river.csv/upper/planned_m3s: 0.0818109  # was 0.0816712
    river.csv/upper/leaving_m3s: 0.0818109  # was 0.0816712
    river.csv/lower/planned_m3s: 0.154619  # was 0.154497
    river.csv/lower/leaving_m3s: 0.154619  # was 0.154497
    river.csv/Bridge/planned_m3s: 0.145312  # was 0.14519
    river.csv/Bridge/leaving_m3s: 0.145312  # was 0.14519
    scenarios.csv/base/objective: 1.36781  # was 1.36866
    scenarios.csv/base/energy_gwh: 0.307185  # was 0.30778
    scenarios.csv/base/benefit_cost_ratio: 4.29788  # was 4.29683
    scenarios.csv/base/npv: 18.3823  # was 18.3957
    scenarios.csv/base/capital: 4.04239  # was 4.04652
    scenarios.csv/base/flood_damage: 0.00175485  # was 0.00202481
    scenarios.csv/Dry/objective: 1.175  # was 1.17733
    scenarios.csv/Dry/energy_gwh: 0.212778  # was 0.21371
    scenarios.csv/Dry/benefit_cost_ratio: 4.10626  # was 4.11367
    scenarios.csv/Dry/npv: 15.2851  # was 15.3218
    sequence.csv/upper/capital: 2.35392  # was 2.35648
    sequence.csv/lower/capital: 1.68847  # was 1.69005
    tornado.csv/overrun/npv_at_low: 19.759  # was 19.7737
    tornado.csv/overrun/npv_at_high: 7.70006  # was 7.7025
    tornado.csv/delay_years/npv_at_low: 18.1119  # was 18.1251
    tornado.csv/delay_years/npv_at_high: 13.098  # was 13.1073
    tornado.csv/prices/npv_at_low: 12.6607  # was 12.6685
    tornado.csv/prices/npv_at_high: 24.6263  # was 24.6458
    tornado.csv/flows/npv_at_low: 15.3956  # was 15.4061
    tornado.csv/flows/npv_at_high: 21.3906  # was 21.4069
    water_values.csv/upper, river, 1/value_per_m3: 0.212183  # was 0.211555
    water_values.csv/upper, river, 2/value_per_m3: 0.203201  # was 0.202239
    water_values.csv/upper, river, 3/value_per_m3: 0.194448  # was 0.19332
    water_values.csv/upper, river, 7/value_per_m3: 0.22132  # was 0.219939
    water_values.csv/upper, river, 8/value_per_m3: 0.218611  # was 0.21843
    water_values.csv/upper, river, 9/value_per_m3: 0.216072  # was 0.21779
    water_values.csv/upper, river, 10/value_per_m3: 0.215455  # was 0.218343
    water_values.csv/upper, river, 11/value_per_m3: 0.216019  # was 0.218894
    water_values.csv/upper, river, 12/value_per_m3: 0.216561  # was 0.217785
    water_values.csv/lower, river, 1/value_per_m3: 0.0897547  # was 0.0855749
    water_values.csv/lower, river, 2/value_per_m3: 0.0749203  # was 0.0734459
    water_values.csv/lower, river, 3/value_per_m3: 0.0742882  # was 0.0756567
    water_values.csv/lower, river, 7/value_per_m3: 0.0931462  # was 0.0912835
    water_values.csv/lower, river, 8/value_per_m3: 0.095684  # was 0.0937805
    water_values.csv/lower, river, 9/value_per_m3: 0.0981793  # was 0.0921862
    water_values.csv/lower, river, 10/value_per_m3: 0.0945698  # was 0.0905319
    water_values.csv/Bridge, river, 1/value_per_m3: 0.0  # was -0.00417978
    water_values.csv/Bridge, river, 7/value_per_m3: 0.00339147  # was 0.0
    water_values.csv/Bridge, river, 8/value_per_m3: 0.00592933  # was 0.0
    water_values.csv/Bridge, river, 9/value_per_m3: 0.00856782  # was 0.0
    water_values.csv/Bridge, river, 10/value_per_m3: 0.00495826  # was 0.0
    water_values.csv/upper, hydropower, 2/value_per_m3: 0.128281  # was 0.128793
    water_values.csv/upper, hydropower, 7/value_per_m3: 0.128174  # was 0.128655
    water_values.csv/upper, hydropower, 8/value_per_m3: 0.122927  # was 0.12465
    water_values.csv/upper, hydropower, 9/value_per_m3: 0.117893  # was 0.121505
    water_values.csv/upper, hydropower, 10/value_per_m3: 0.116809  # was 0.121607
    water_values.csv/upper, hydropower, 11/value_per_m3: 0.119663  # was 0.124289
    water_values.csv/upper, hydropower, 12/value_per_m3: 0.125401  # was 0.12803
    water_values.csv/upper, minimum flow, 9/value_per_m3: 0.0  # was 0.00409912
    water_values.csv/upper, minimum flow, 10/value_per_m3: 0.00407628  # was 0.00620459
    water_values.csv/upper, minimum flow, 11/value_per_m3: 0.00660145  # was 0.00485003
    water_values.csv/upper, minimum flow, 12/value_per_m3: 0.00140522  # was 0.0
    water_values.csv/lower, hydropower, 8/value_per_m3: 0.0897547  # was 0.0895659
    water_values.csv/lower, hydropower, 9/value_per_m3: 0.0896115  # was 0.0882985
    water_values.csv/lower, hydropower, 10/value_per_m3: 0.0896115  # was 0.0884872
    water_values.csv/lower, minimum flow, 7/value_per_m3: 0.0  # was 0.00152878
    water_values.csv/lower, minimum flow, 8/value_per_m3: 0.0  # was 0.00421453
    water_values.csv/lower, minimum flow, 9/value_per_m3: 0.0  # was 0.00388769
    water_values.csv/lower, minimum flow, 10/value_per_m3: 0.0  # was 0.00204471

- reason: >
    The rules are tuned by another search. With them the farm is dry in one more of 1,200 synthetic months.
  valley/project:
    reliability.csv/Maize, farm/time_reliability: 0.998333  # was 0.999167
    reliability.csv/Maize, farm/volume_reliability: 0.998333  # was 0.999167
