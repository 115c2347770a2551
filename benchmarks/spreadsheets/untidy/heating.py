"""Heating and ventilation."""

from .sketch import HIDE_ROW, Fault, Sketch

HEAT_LOSSES = Sketch(
    "heat-losses",
    {
        "Data": """
2||Design temperatures
3||Outside|-7|°C
4||Ground|8|°C
5||Stair well|12|°C
7||U-values
8||Wall|0.38|W/m2K
9||Window|1.4|W/m2K
10||Floor|0.45|W/m2K
11||Roof|0.25|W/m2K
12||Door|2|W/m2K
13||Inner wall|1.1|W/m2K
""",
        "Rooms": """
1|Element|Dir.|L|H|Area|Deduct|Net|U|dT|Add.|Q (W)
2|Living|ti =|20|°C|V =|32|m3
3|Wall|N|4.2|2.8|=C3*D3|=E4|=E3-F3|=Data!$C$8|=$C$2-Te|0.1|=G3*H3*I3*(1+J3)
4|Window|N|1.2|1.4|"||"|=Data!$C$9|"|0.1|"
5|Wall|-|3.4|2.8|"|"|"|=Data!$C$8|"||"
6|Window|-|1.2|1.4|"||"|=Data!$C$9|"||"
7|Floor|-|4.2|2.8|"||"|=Data!$C$10|=$C$2-Data!$C$4||"
8|Ventilation|n =|0.5||||||=C2-Te||=0.34*C8*F2*I8
9|Total Living||||||||||=SUM(K3:K8)
11|Kitchen|ti =|20|°C|V =|41|m3
12|Wall|N|3|2.8|"|"|"|=Data!$C$8|=$C$11-Te|0.1|=G12*H12*I12*(1+J12)
13|Window|N|1.2|1.4|"||"|=Data!$C$9|"|0.1|"
14|Inner wall|-|3.8|2.8|"||"|=Data!$C$13|=$C$11-Data!$C$5||"
15|Floor|-|4.2|2.8|"||"|=Data!$C$10|=$C$11-Data!$C$4||"
16|Ventilation|n =|0.5||||||=C11-Te||=0.34*C16*F11*I16
17|Total Kitchen||||||||||=SUM(K12:K16)
19|Bath|ti =|24|°C|V =|49|m3
20|Wall|N|3|2.8|"|"|"|=Data!$C$8|=$C$19-Te|0.1|=G20*H20*I20*(1+J20)
21|Window|N|1.2|1.4|"||"|=Data!$C$9|"|0.1|"
22|Floor|-|3.8|2.8|"||"|=Data!$C$10|=$C$19-Data!$C$4||"
23|Ventilation|n =|0.5||||||=C19-Te||=0.34*C23*F19*I23
24|Total Bath||||||||||=SUM(K20:K23)
26|Hall|ti =|18|°C|V =|56|m3
27|Inner wall|-|4.2|2.8|"|"|"|=Data!$C$13|=$C$26-Data!$C$5||=G27*H27*I27*(1+J27)
28|Door|-|1.2|1.4|"||"|=Data!$C$12|"||"
29|Floor|-|3.4|2.8|"||"|=Data!$C$10|=$C$26-Data!$C$4||"
30|Ventilation|n =|0.5||||||=C26-Te||=0.34*C30*F26*I30
31|Total Hall||||||||||=SUM(K27:K30)
33|Bed 1|ti =|20|°C|V =|63|m3
34|Wall|N|3.8|2.8|"|"|"|=Data!$C$8|=$C$33-Te|0.1|=G34*H34*I34*(1+J34)
35|Window|N|1.2|1.4|"||"|=Data!$C$9|"|0.1|"
36|Wall|-|3|2.8|"||"|=Data!$C$8|"||"
37|Roof|-|3.4|2.8|"||"|=Data!$C$11|"||"
38|Ventilation|n =|0.5||||||=C33-Te||=0.34*C38*F33*I38
39|Total Bed 1||||||||||=SUM(K34:K38)
41|Bed 2|ti =|20|°C|V =|71|m3
42|Wall|N|3.8|2.8|"|"|"|=Data!$C$8|=$C$41-Te|0.1|=G42*H42*I42*(1+J42)
43|Window|N|1.2|1.4|"||"|=Data!$C$9|"|0.1|"
44|Wall|-|3|2.8|"|"|"|=Data!$C$8|"||"
45|Window|-|1.2|1.4|"||"|=Data!$C$9|"||"
46|Roof|-|3.8|2.8|"||"|=Data!$C$11|"||"
47|Ventilation|n =|0.5||||||=C41-Te||=0.34*C47*F41*I47
48|Total Bed 2||||||||||=SUM(K42:K47)
50|BUILDING||||||||||=K9+K17+K24+K31+K39+K48
51|Boiler, kW||||||||||=ROUNDUP(K50*1.2/1000,0)
""",
        "Radiators": """
1|Room|Loss W|Correction|W per section|Sections|Installed|Flow kg/h
2|Living|=Rooms!K9|=((65-20)/50)^1.3|124|=ROUNDUP(B2/(C2*D2),0)|=E2*D2*C2|=B2*0.86/10
3|Kitchen|=Rooms!K17|"|124|"|"|"
4|Bath|=Rooms!K24|=((65-24)/50)^1.3|124|"|"|"
5|Hall|=Rooms!K31|=((65-18)/50)^1.3|124|"|"|"
6|Bed 1|=Rooms!K39|=((65-20)/50)^1.3|124|"|"|"
7|Bed 2|=Rooms!K48|"|124|"|"|"
8|Sum|=SUM(B2:B7)|||=SUM(E2:E7)|>|>
""",
    },
    [
        Fault("typed-number", "Rooms!G13", 1.5),
        Fault("broken-pattern", "Rooms!K5", "=G5*H5*I5"),
        Fault("short-sum", "Rooms!K9", "=SUM(K3:K7)"),
        Fault("short-sum", "Rooms!K50", "=K9+K17+K24+K39+K48"),
        Fault("empty-cell", "Rooms!D12", None),
        Fault("hidden-cells", "Rooms!A36", HIDE_ROW),
        Fault("error", "Rooms!E43", "=#REF!*D43"),
        Fault("broken-pattern", "Radiators!G5", "=B5*0.86/20"),
    ],
    {"Te": "'Data'!$C$3"},
)

HEATING_PIPES = Sketch(
    "heating-pipes",
    {
        "Tubat": """
1|DN|Di mm|Lek/m
2|15|16.1|420
3|20|21.7|540
4|25|27.3|790
5|32|36|1010
6|40|41.9|1180
7|50|53.1|1650
""",
        "Rrjeti": """
1|Rrjeti i ngrohjes 75/60
2|Dërgimi|75|°C|Dendësia|978|kg/m3
3|Kthimi|60|°C|cp|4.19|kJ/kgK
4|Δt|=B2-B3|K|Viskoziteti|4.1e-07|m2/s
6|Pjesa|Radiatori W|Q W|m kg/h|L m|DN|Di|v|R Pa/m|RL|Σξ|Z|Δp|ΣΔp
7|Kolona 1
8|1-2|1860|=B8|=C8*3.6/($E$3*$B$4)|8|15|=VLOOKUP(F8,Tubat,2,FALSE)|=D8/3600/$E$2/(PI()/4*(G8/1000)^2)|=0.11*(0.045/G8+68*$E$4/(H8*G8/1000))^0.25/(G8/1000)*$E$2*H8^2/2|=I8*E8|3.5|=K8*$E$2*H8^2/2|=J8+L8|=SUM(M$8:M8)
9|2-3|2030|=C8+B9|"|6|15|"|"|"|"|3.5|"|"|"
10|3-4|2200|"|"|7|20|"|"|"|"||"|"|"
11|4-5|1470|"|"|8|20|"|"|"|"|3.5|"|"|"
12|5-6|1640|"|"|6|20|"|"|"|"|3.5|"|"|"
13|6-7|1810|"|"|7|20|"|"|"|"|3.5|"|"|"
14|Valvola termostatike||||||||||||8000
15|Shuma|=SUM(B8:B13)|||=SUM(E8:E13)||||||||=SUM(M8:M14)|=M15/1000|kPa
16|Kolona 2
17|10-11|1590|=B17|"|8|15|"|"|"|"|3.5|"|=J17+L17|=SUM(M$17:M17)
18|11-12|1760|=C17+B18|"|6|15|"|"|"|"||"|"|"
19|12-13|1930|"|"|7|20|"|"|"|"|3.5|"|"|"
20|13-14|2100|"|"|8|20|"|"|"|"|3.5|"|"|"
21|14-15|2270|"|"|6|20|"|"|"|"|3.5|"|"|"
22|Valvola termostatike||||||||||||8000
23|Shuma|=SUM(B17:B21)|||=SUM(E17:E21)||||||||=SUM(M17:M22)|=M23/1000|kPa
25|Pompa
26|Prurja|=(D13+D21)/E2|m3/h
27|Prevalenca|=(MAX(M15,M23)+12000)*1.1/(E2*9.81)|m
28|Disbalanca|=ABS(M15-M23)/MAX(M15,M23)|=IF(B28<0.15,"në rregull","balanco")
""",
    },
    [
        Fault("broken-pattern", "Rrjeti!J10", "=I10*F10"),
        Fault("broken-pattern", "Rrjeti!C20", "=C18+B20"),
        Fault("typed-number", "Rrjeti!H19", 0.25),
        Fault("short-sum", "Rrjeti!M15", "=SUM(M8:M13)"),
        Fault("short-sum", "Rrjeti!B23", "=SUM(B18:B21)"),
        Fault("error", "Rrjeti!F12", 22, "Rrjeti!G12"),
        Fault("text-number", "Rrjeti!M22", "8000"),
        Fault("hidden-cells", "Rrjeti!A11", HIDE_ROW),
    ],
    {"Tubat": "'Tubat'!$A$2:$C$7"},
)

BOILER_AUDIT = Sketch(
    "boiler-audit",
    {
        "Meter": """
1|School boiler house, oil use
2|Heating value|10|kWh/l||Price|1.62|EUR/l
3|Boiler efficiency|0.82|||Floor|2150|m2
5|Month|Reading|Litres|kWh|Useful|Mean °C|Days|Degree days|kWh/DD|Cost
6|Start|48210
7|Oct|49660|=B7-B6|=C7*$B$2|=D7*$B$3|11.5|16|=G7*(20-F7)|=E7/H7|=C7*$F$2
8|Nov|53560|"|"|"|6.2|30|"|"|"
9|Dec|59160|"|"|"|1.9|31|"|"|"
10|Jan|65560|"|"|"|0.4|31|"|"|"
11|Feb|70860|"|"|"|2.1|28|"|"|"
12|Mar|74560|"|"|"|5.8|31|"|"|"
13|Apr|75860|"|"|"|10.4|15|"|"|"
14|May|76120|"|"|"|15||"||"
15|Jun|76120|"|"|"|19||"||"
16|Jul|76120|"|"|"|22||"||"
17|Aug|76120|"|"|"|21||"||"
18|Sep|76360|"|"|"|17||"||"
19|Year||=SUM(C7:C18)|>|>|=AVERAGE(F7:F18)|=SUM(G7:G18)|>|"|=SUM(J7:J18)
20|Season||=SUM(C7:C13)|>|>|=AVERAGE(F7:F13)
21|per m2|||=D19/F3|=E19/F3|||||=J19/F3
""",
        "Options": """
1||Oil, as now|Pellets|Heat pump|Gas|Wood chips
2|Useful heat kWh|=Meter!$E$19|>|>|>|>
3|Efficiency|=Meter!B3|0.88|3.1|0.95|0.8
4|Fuel kWh|=B2/B3|>|>|>|>
5|Price EUR/kWh|=Meter!F2/Meter!B2|=290/4800|0.14|=0.95/6.9|=110/3400
6|Fuel cost|=B4*B5|>|>|>|>
7|Upkeep|900|1800|1200|700|2600
8|Yearly cost|=B6+B7|>|>|>|>
9|Investment|0|68000|115000|31000|92000
10|Saving|-|=$B$8-C8|>|>|>
11|Payback|-|=C9/C10|>|>|>
12|CO2 kg/kWh|0.267|0.02|0.05|0.227|0.02
13|CO2 t|=B4*B12/1000|>|>|>|>
15|Best payback|=MIN(C11:F11)|=INDEX(C1:F1,MATCH(B15,C11:F11,0))
""",
    },
    [
        Fault("typed-number", "Meter!D10", 61000),
        Fault("broken-pattern", "Meter!H9", "=G9*(18-F9)"),
        Fault("short-sum", "Meter!J19", "=SUM(J8:J18)"),
        Fault("text-number", "Meter!F11", "2,1"),
        Fault("stored-value", "Meter!E19", 2.3775e05),
        Fault("broken-pattern", "Options!E10", "=D8-E8"),
        Fault("typed-number", "Options!D6", 9800),
        Fault("empty-cell", "Options!E5", None),
    ],
)

WALL_CONDENSATION = Sketch(
    "wall-condensation",
    {
        "Glaser": """
1|Inside|20|°C|0.55
2|Outside|-5|°C|0.85
4|Layer|d mm|λ|R|μ|sd|ΔT|T|p sat|p
5|Inside air|||||||=B1|=610.5*EXP(17.269*H5/(237.3+H5))|=D1*I5
6|Rsi|||0.13|||=D6*$B$19|=H5-G6|"|=J5-($J$5-$J$14)*F6/$F$15
7|Plaster|15|0.7|=B7/1000/C7|10|=B7/1000*E7|"|"|"|"
8|Brick|250|0.45|"|8|"|"|"|"|"
9|Adhesive|5|0.8|"|20|"|"|"|"|"
10|Wool|100|0.036|"|1|"|"|"|=610.5*EXP(21.875*H10/(265.5+H10))|"
11|Air gap|30||0.18|1|"|"|"|"|"
12|Facing brick|120|0.8|"|12|"|"|"|"|"
13|Render|10|0.9|"|25|"|"|"|"|"
14|Rse|||0.04|||"|"|"|=D2*I14
15|Total|=SUM(B7:B13)||=SUM(D6:D14)||=SUM(F7:F13)|=SUM(G6:G14)
16|U|=1/D15|W/m2K
17|U with fixings|=B16+0.02|W/m2K
18|Limit|0.35|W/m2K|=IF(B17<B18,"OK","No")
19|Flux|=B16*(B1-B2)|W/m2
""",
    },
    [
        Fault("short-sum", "Glaser!D15", "=SUM(D6:D13)"),
        Fault("broken-pattern", "Glaser!G9", "=D9*$B$16"),
        Fault("typed-number", "Glaser!F8", 2.5),
    ],
)

VENTILATION = Sketch(
    "ventilation",
    {
        "Air": """
1|Room|Area|Height|People|Volume|Changes|By volume|By people|Supply|Extract|Balance|Heater W
2|Office 1|20|2.9|4|=B2*C2|4|=E2*F2|=D2*36|=CEILING(MAX(G2,H2),10)|=I2*0.9|=I2-J2|=0.34*I2*(20-$B$18)
3|Office 2|23|2.9|5|"|2|"|"|"|"|"|"
4|Office 3|26|2.9|6|"|3|"|"|"|"|"|"
5|Meeting|29|2.9|2|"|4|"|"|"|"|"|"
6|Corridor|32|2.9||"|2|"|"|=J7+J8|0|"|"
7|WC men|35|2.9||"|3|"|"|0|=3*50|"|"
8|WC women|38|2.9||"|4|"|"|0|=4*50|"|"
9|Kitchen|41|2.9|6|"|2|"|"|=CEILING(MAX(G9,H9),10)|=I9*1.1|"|"
10|Office 4|44|2.9|2|"|3|"|"|"|=I10*0.9|"|"
11|Archive|47|2.9||"|4|"|"|"|"|"|"
12|Server|50|2.9||"|2|"|"|"|"|"|"
13|Lobby|53|2.9|5|"|3|"|"|"|"|"|"
14|Total|=SUM(B2:B13)|=E14/B14|=SUM(D2:D13)|>|=I14/E14|||=SUM(I2:I13)|>|"|=SUM(L2:L13)/1000|kW
16|Outside|-7|°C
17|Recovery|0.75
18|After recovery|=B16+B17*(20-B16)|°C
19|Supply fan|=I14*1.1/3600*450/0.6|W
20|Extract fan|=J14*1.1/3600*350/0.6|W
""",
    },
    [
        Fault("broken-pattern", "Air!G10", "=E10*F9"),
        Fault("short-sum", "Air!J14", "=SUM(J2:J12)"),
        Fault("typed-number", "Air!L4", 400),
    ],
)
