"""Cash flows, bills and bids."""

from .sketch import HIDE_ROW, Fault, Sketch

HYDRO_CASH_FLOW = Sketch(
    "hydro-cash-flow",
    {
        "Assumptions": """
2|Installed power|2400|kW
3|Yearly energy|9.8|GWh
4|Tariff|78|EUR/MWh
5|Escalation|0.02
6|Investment|3900000|EUR
7|Debt share|0.7
8|Interest|0.06
9|Term|10|years
10|O&M|0.025|of investment
11|Tax|0.15
12|Discount rate|0.08
""",
        "Model": """
2|Year|0|=B2+1|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|Total
3|Index||1|=C3*(1+Assumptions!$B$5)|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>
4|Energy MWh||=Assumptions!$B$3*1000*0.75|=Assumptions!$B$3*1000|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|=SUM(B4:V4)
5|Revenue||=C4*Assumptions!$B$4*C3|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|"
6|O&M||=-Assumptions!$B$6*Assumptions!$B$10*C3|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|"
7|Concession fee||=-C5*2%|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|"
8|Overhaul|||||||||||-180000|||||||||||"
9|EBITDA||=SUM(C5:C8)|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|"
10|Depreciation||=$B$13/20|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|"
11|Interest||=-C18*Assumptions!$B$8|>|>|>|>|>|>|>|>|>|0|0|0|0|0|0|0|0|0|0|"
12|Tax||=-MAX(0,C9+C10+C11)*Assumptions!$B$11|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|"
13|Investment|=-Assumptions!B6||||||||||||||||||||=-B13*0.2|"
14|Cash flow|=B9+B12+B13|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|"
15|Cumulative|=B14|=B15+C14|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>
16|Discounted|=B14/(1+Assumptions!$B$12)^B2|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>|>
18|Opening debt||=-B13*Assumptions!B7|=C20|>|>|>|>|>|>|>|>
19|Repayment||=$C$18/Assumptions!$B$9|>|>|>|>|>|>|>|>|>
20|Closing debt||=C18-C19|>|>|>|>|>|>|>|>|>
21|DSCR||=C9/(C19-C11)|>|>|>|>|>|>|>|>|>
23|NPV|=B14+NPV(Assumptions!B12,C14:V14)
24|check|=SUM(B16:V16)-B23
25|IRR|=IRR(B14:V14)
26|Min DSCR|=MIN(C21:L21)
27|Payback|=COUNTIF(B15:V15,"<0")|years
28|EUR/kW|=Assumptions!B6/Assumptions!B2
""",
    },
    [
        Fault("typed-number", "Model!J5", 878000),
        Fault("broken-pattern", "Model!N6", "=-Assumptions!$B$6*Assumptions!$B$10*M3"),
        Fault("broken-pattern", "Model!H16", "=H14/(1+Assumptions!$B$8)^H2"),
        Fault("short-sum", "Model!B25", "=IRR(B14:U14)"),
        Fault("short-sum", "Model!G9", "=SUM(G5:G6)"),
        Fault("text-number", "Model!L8", "-180000"),
        Fault("hidden-cells", "Model!A7", HIDE_ROW),
        Fault("circle", "Model!F18", "=F20"),
    ],
)

LOAN_AND_TARIFF = Sketch(
    "loan-and-tariff",
    {
        "Kredia": """
1|Kredia|850000|EUR
2|Interesi|0.045
3|Afati|15|vjet
4|Pa principal|3|vjet
5|Kësti|=-PMT(B2,B3-B4,B1)
7|Viti|Gjendja|Interesi|Principali|Pagesa|Mbetja
8|2027|=B1|=B8*$B$2|0|=C8+D8|=B8-D8
9|=A8+1|=F8|"|0|"|"
10|"|"|"|0|"|"
11|"|"|"|=$B$5-C11|"|"
12|"|"|"|"|"|"
13|"|"|"|"|"|"
14|"|"|"|"|"|"
15|"|"|"|"|"|"
16|"|"|"|"|"|"
17|"|"|"|"|"|"
18|"|"|"|"|"|"
19|"|"|"|"|"|"
20|"|"|"|"|"|"
21|"|"|"|"|"|"
22|"|"|"|=B22|"|"
23|||=SUM(C8:C22)|>|>
""",
        "Tarifa": """
1||Fakt|<|<|Parashikim|<|<|<|<|<|<
2||2024|2025|2026|2027|2028|2029|2030|2031|2032|2033|Rritja
3|Uji i shitur 000 m3|612|630|641|=D3*(1+$L3)|>|>|>|>|>|>|0.015
4|Pagat|148000|155500|171000|"|"|"|"|"|"|"|0.04
5|Energjia|96400|121000|109300|"|"|=F5*(1+$L5)*0.7|"|"|"|"|0.03
6|Materiale|22100|19800|26500|"|"|>|"|"|"|"|0.025
7|Të tjera|8000|9100|8700|"|"|"|"|"|"|"|0.02
8|Kosto O&M|=SUM(B4:B7)|>|>|>|>|>|>|>|>|>
9|Kredia||||=Kredia!E8|=Kredia!E9|=Kredia!E10|=Kredia!E11|=Kredia!E12|=Kredia!E13|=Kredia!E14
10|Kosto gjithsej|=B8+B9|>|>|>|>|>|>|>|>|>
11|Arkëtimi|0.78|0.81|0.82|=MIN(D11+0.02,0.95)|>|>|>|>|>|>
12|Tarifa EUR/m3|=B10/(B3*1000*B11)|>|>|>|>|>|>|>|>|>
13|Ndryshimi||=C12/B12-1|>|>|>|>|>|>|>|>
14|Mesatarja 2027-33|=AVERAGE(E12:K12)
16|2029: pompat e reja ulin energjinë 30 %
""",
    },
    [
        Fault("typed-number", "Kredia!C15", 27000),
        Fault("broken-pattern", "Kredia!F17", "=B17-E17"),
        Fault("short-sum", "Kredia!E23", "=SUM(E8:E21)"),
        Fault("circle", "Kredia!B13", "=F13"),
        Fault("broken-pattern", "Tarifa!I4", "=H4*(1+$L3)"),
        Fault("short-sum", "Tarifa!H8", "=SUM(H4:H6)"),
        Fault("typed-number", "Tarifa!I6", 30000),
        Fault("text-number", "Tarifa!C6", "19800"),
        Fault("broken-pattern", "Tarifa!I9", "=Kredia!E11"),
    ],
)

SOLAR_YIELD = Sketch(
    "solar-yield",
    {
        "PV": """
1|Peak power|120|kWp||Module efficiency|0.21
2|Losses|0.14|||Tilt|25|°
3|Tariff|0.11|EUR/kWh||Ageing|0.005
5|Month|Days|Sun kWh/m2/d|Yield|Load|Used|Sold|Value
6|Jan|30|2.6|=B6*C6*$B$1*(1-$B$2)|14900|=MIN(D6,E6*0.6)|=D6-F6|=F6*$B$3+G6*0.05
7|Feb|31|3.2|"|15050|"|"|"
8|Mar|30|3.8|"|15200|"|"|"
9|Q1|=SUM(B6:B8)|=AVERAGE(C6:C8)|=SUBTOTAL(9,D6:D8)|>|>|>|>
10|Apr|30|4.8|=B10*C10*$B$1*(1-$B$2)|15500|=MIN(D10,E10*0.6)|=D10-F10|=F10*$B$3+G10*0.05
11|May|31|5.4|"|15650|"|"|"
12|Jun|30|6|"|15800|"|"|"
13|Q2|"|"|=SUBTOTAL(9,D10:D12)|"|>|>|>
14|Jul|30|6|=B14*C14*$B$1*(1-$B$2)|16100|=MIN(D14,E14*0.6)|=D14-F14|=F14*$B$3+G14*0.05
15|Aug|31|5.4|"|16250|"|"|"
16|Sep|30|4.8|"|16400|"|"|"
17|Q3|"|"|=SUBTOTAL(9,D14:D16)|"|>|>|>
18|Oct|30|3.8|=B18*C18*$B$1*(1-$B$2)|16700|=MIN(D18,E18*0.6)|=D18-F18|=F18*$B$3+G18*0.05
19|Nov|31|3.2|"|16850|"|"|"
20|Dec|30|2.6|"|17000|"|"|"
21|Q4|"|"|=SUBTOTAL(9,D18:D20)|"|>|>|>
22|Year|=B9+B13+B17+B21|=D22/B22/B1/(1-B2)|=SUBTOTAL(9,D6:D21)|>|>|>|>
24|Year|Saving|Upkeep|Net|Balance
25|0|||-96000|=D25
26|1|=H22|0|=B26-C26|=E25+D26
27|=A26+1|=B26*(1-$F$3)|0|"|"
28|"|"|=12*$B$1|"|"
29|"|"|"|"|"
30|"|"|"|"|"
31|"|"|"|"|"
32|"|"|"|"|"
33|"|"|"|"|"
34|"|"|"|"|"
35|"|"|"|"|"
36|"|"|"|"|"
37|"|"|=12*$B$1+B42|"|"
38|"|"|=12*$B$1|"|"
39|"|"|"|"|"
40|"|"|"|"|"
42|New inverter|9000|EUR
43|IRR|=IRR(D25:D40)
44|Mean net, years 1-12|=AVERAGE(D26:D37)
""",
    },
    [
        Fault("broken-pattern", "PV!G15", "=D15-E15"),
        Fault("typed-number", "PV!D11", 17000),
        Fault("short-sum", "PV!B22", "=B9+B13+B17"),
        Fault("short-sum", "PV!B43", "=IRR(D25:D39)"),
    ],
)

FLATS = Sketch(
    "flats",
    {
        "Flats": """
1|Heat bill of the block|||Total heat|48200|kWh||Price|0.09
3|Flat|Floor|Area|Old|New|Used|Position|Weighted|Fixed|Variable|Paid|Due
4|1|0|62|1364|2932|=E4-D4|0.85|=F4*G4|=0.3*$E$1*$I$1*C4/$C$20|=0.7*$E$1*$I$1*H4/$H$20|200|=I4+J4-K4
5|2|0|74|1455|3065|"|0.85|"|"|"|200|"
6|3|0|74|1546|3198|"|0.85|"|"|"|200|"
7|4|0|88|1637|3331|"|0.85|"|"|"|200|"
8|5|1|62|1728|3464|"|1|"|"|"|200|"
9|6|1|74|1819|3597|=E9-D9+312|1|"|"|"|200|"|meter changed
10|7|1|74|1910|3730|=E10-D10|1|"|"|"|200|"
11|8|1|88|2001|3863|"|1|"|"|"||"
12|9|2|62|2092|3996|"|1|"|"|"|200|"
13|10|2|74|2183|4129|"|1|"|"|"|200|"
14|11|2|74|||=AVERAGE(F6,F10,F18)|1|"|"|"|200|"
15|12|2|88|2365|4395|=E15-D15|1|"|"|"|200|"
16|13|3|62|2456|4528|"|0.85|"|"|"|200|"
17|14|3|74|2547|4661|"|0.85|"|"|"|200|"
18|15|3|74|2638|4794|"|0.85|"|"|"|200|"
19|16|3|88|2729|4927|"|0.85|"|"|"|200|"
20|Sum||=SUM(C4:C19)|||=SUM(F4:F19)|=H20/F20|=SUM(H4:H19)|>|>|>|>
22|Floor|Area|Due
23|0|=SUM(C4:C7)|=SUM(L4:L7)
24|1|=SUM(C8:C11)|=SUM(L8:L11)
25|2|=SUM(C12:C15)|=SUM(L12:L15)
26|3|=SUM(C16:C19)|=SUM(L16:L19)
27|All|=SUM(B23:B26)|>|=C27-L20
""",
    },
    [
        Fault("broken-pattern", "Flats!J12", "=0.7*$E$1*$I$1*F12/$H$20"),
        Fault("short-sum", "Flats!C26", "=SUM(L16:L18)"),
        Fault("typed-number", "Flats!I7", 80),
    ],
)

TENDER_COMPARISON = Sketch(
    "tender-comparison",
    {
        "Bids": """
1|Item|Qty|Estimate|<|Bidder A|<|Bidder B|<|Bidder C|<|Lowest|Spread
2|||Rate|Sum|Rate|Sum|Rate|Sum|Rate|Sum
3|Site set-up|1|30|=$B3*C3|22|=$B3*E3|25|=$B3*G3|28|=$B3*I3|=MIN(F3,H3,J3)|=MAX(F3,H3,J3)-K3
4|Trench|180|26|"|29|"|21|"|24|"|"|"
5|Bedding|225|22|"|25|"|28|"|20|"|"|"
6|Pipe 160|270|29|"|21|"|24|"|27|"|"|"
7|Pipe 110|315|25|"|28|"|20|"|23|"|"|"
8|Valves|360|21|"|24|"|27|"|30|"|"|"
9|Chambers|405|28|"|20|"|23|"|26|"|"|"
10|Backfill|450|24|"|27|"|30|"|22|"|"|"
11|Road repair|495|20|"|23|"|26|"|29|"|"|"
12|Testing|1|27|"|30|"|incl.|0|25|"|"|"
13|Sum|||=SUM(D3:D12)||=SUM(F3:F12)||=SUM(H3:H12)||=SUM(J3:J12)
14|Discount|||||||=H13*0.04||1500
15|Net|||=D13-D14||=F13-F14||=H13-H14||=J13-J14
16|With VAT|||=D15*1.2||=F15*1.2||=H15*1.2||=J15*1.2
17|Of estimate|||1||=F15/$D15||=H15/$D15||=J15/$D15
18|Rank|||||=1+(F15>F15)+(F15>H15)+(F15>J15)||=1+(H15>F15)+(H15>H15)+(H15>J15)||=1+(J15>F15)+(J15>H15)+(J15>J15)
""",
    },
    [
        Fault("broken-pattern", "Bids!H7", "=$B7*E7"),
        Fault("short-sum", "Bids!F13", "=SUM(F4:F12)"),
        Fault("typed-number", "Bids!J8", 9000),
    ],
)

BUSINESS_PLAN = Sketch(
    "business-plan",
    {
        "Plan": """
1|EUR 000|2026|2027|2028|2029|2030|2031|2032|2033|2034|2035
2|Connections|400|900|1500|1900|=MIN(E2*1.03,2150)|>|>|>|>|>
3|New connections|=B2|=C2-B2|>|>|>|>|>|>|>|>
4|Heat sold MWh|=B2/2*11|=(B2+C2)/2*11|>|>|>|>|>|>|>|>
5|Tariff|72|72|75|=D5*1.02|>|>|>|>|>|>
6|Heat sales|=B4*B5/1000|>|>|>|>|>|>|>|>|>
7|Connection fees|=B3*0.4|>|>|>|>|>|>|>|>|>
8|Grant|300|150
9|Income|=SUM(B6:B8)|>|>|>|>|>|>|>|>|>
10|Fuel|=B4/0.85*31/1000|>|>|>|>|>|>|>|>|>
11|Staff|90|140|=C11*1.03|>|>|>|>|>|>|>
12|Insurance|12|=B12|>|>|>|>|>|>|>|>
13|Costs|=B10+B11+B12|>|>|>|>|>|>|>|>|>
14|Result|=B9-B13|>|>|>|>|>|>|>|>|>
15|Investment|1200|800|500|200
16|Net|=B14-B15|>|>|>|>|>|>|>|>|=K14-K15+0.4*SUM(B15:K15)
17|Cash|=500+B16|=B17+C16|>|>|>|>|>|>|>|>
18|Margin|=B14/B9|>|>|>|>|>|>|>|>|>
20|NPV at 6 %|=NPV(0.06,B16:K16)
21|NPV at 8 %|=NPV(0.08,B16:K16)
22|NPV at 10 %|=NPV(0.1,B16:K16)
23|Mean margin in operation|=AVERAGE(D18:K18)
24|Lowest cash|=MIN(B17:K17)
""",
    },
    [
        Fault("broken-pattern", "Plan!G13", "=G10+G11"),
        Fault("typed-number", "Plan!H6", 1800),
        Fault("short-sum", "Plan!B21", "=NPV(0.08,B16:J16)"),
        Fault("broken-pattern", "Plan!B6", "=B4*B5/100"),
    ],
)
