"""Mains, networks and pumps."""
# ruff: noqa: E501

from .sketch import HIDE_ROW, Fault, Sketch

SPRING_MAIN = Sketch(
    "spring-main",
    {
        "Linja e dërgimit": """
1|LLOGARITJA HIDRAULIKE - Kaptazhi deri te depoja|<|<|<|<|<|<|<|<|<|<|<|<|<
3|Prurja e burimit||14|l/s|||Kontroll i shpejtë
4|Koeficienti C||140||||Q (m3/s)|=C3/1000
5|Kuota e ujit në kaptazh||812.4|m|||D teorik (mm)|=SQRT(4*H4/(PI()*1.2))*1000
7|Pika|Progresiva|Distanca|Kuota terrenit|Tubi|<|<|Marrje|Q|v|Humbjet|Piezometrika|Presioni|Shënime
8||m|m|m|De|s|Di|l/s|l/s|m/s|m|m|bar
9|1|0||811|||||=C3|||=C5|=(L9-D9)/10.2
10|=A9+1|85|=B10-B9|807.7|160|9.5|=E10-2*F10||=I9-H10|=I10/1000/(PI()*(G10/1000)^2/4)|=10.67*C10*(I10/1000)^1.852/($C$4^1.852*(G10/1000)^4.87)|=L9-K10|"
11|"|190|"|804.4|160|9.5|"||"|"|"|"|"
12|"|310|"|789.1|160|9.5|"||"|"|"|"|"
13|"|402|"|785.8|160|9.5|"||"|"|"|"|"
14|"|560|"|782.5|160|9.5|"||"|"|"|"|"
15|"|655|"|767.2|160|9.5|"|1.5|"|"|"|"|"
16|"|790|"|763.9|160|9.5|"||"|"|"|"|"
17|"|930|"|760.6|160|9.5|"||"|"|"|"|"
18|"|1010|"|745.3|160|9.5|"||"|"|"|"|"
19|"|1180|"|742|160|9.5|"||"|"|"|"|"
20|"|1295|"|738.7|160|9.5|"||"|"|"|=D20|"|Pusetë shuarje
21|"|1400|"|723.4|125|7.4|"|3|"|"|"|=L20-K21|"
22|"|1570|"|720.1|125|7.4|"||"|"|"|"|"
23|"|1640|"|716.8|125|7.4|"||"|"|"|"|"
24|"|1820|"|701.5|125|7.4|"||"|"|"|"|"
25|"|1935|"|698.2|125|7.4|"||"|"|"|"|"
26|"|2080|"|694.9|125|7.4|"|0.8|"|"|"|"|"
27|"|2210|"|679.6|125|7.4|"||"|"|"|"|"
28|"|2345|"|676.3|125|7.4|"||"|"|"|"|"
29|"|2470|"|673|125|7.4|"||"|"|"|"|"
30|"|2612|"|657.7|125|7.4|"||"|"|"|"|"
31|Shuma||=SUM(C10:C30)|||||=SUM(H9:H30)|||=SUM(K10:K30)||=MAX(M9:M30)|=IF(M31<10,"PN10 OK","PN16")
33|Tub De160||=SUM(C10:C20)|m
34|Tub De125||=SUM(C21:C30)|m
35|Me 3% firo||=(C33+C34)*1.03|m
""",
    },
    [
        Fault("typed-number", "Linja e dërgimit!K17", 0.61),
        Fault("broken-pattern", "Linja e dërgimit!J24", "=I24/1000/(PI()*(E24/1000)^2/4)"),
        Fault("broken-pattern", "Linja e dërgimit!L27", "=L25-K27"),
        Fault("short-sum", "Linja e dërgimit!K31", "=SUM(K10:K29)"),
        Fault("text-number", "Linja e dërgimit!H21", "3,0"),
        Fault("empty-cell", "Linja e dërgimit!D14", None),
        Fault("hidden-cells", "Linja e dërgimit!A18", HIDE_ROW),
        Fault("stored-value", "Linja e dërgimit!K12", 0.71694),
        Fault("circle", "Linja e dërgimit!C31", "=SUM(C10:C31)"),
    ],
)

PUMP_CURVES = Sketch(
    "pump-curves",
    {
        "Pump": """
1|Booster station, duty point
2|g|9.81|m/s2||Static head min|38|m
3|Viscosity|1.31e-06|m2/s||Static head max|44.5|m
4|Length|1850|m||Sum of K|=0.5+4*0.3+2*0.2+2.5+1
5|Bore|198.2|mm|=B5/1000
6|Roughness|0.1|mm|"
8|Q|Q|v|Re|f|hf|hm|System|<|Pump|<|Eff.|P
9|m3/h|l/s|m/s|||m|m|min|max|50 Hz|45 Hz|%|kW
10|0|=A10/3.6|=B10/1000/(PI()*$D$5^2/4)|=C10*$D$5/$B$3|0|=E10*$B$4/$D$5*C10^2/(2*$B$2)|=$F$4*C10^2/(2*$B$2)|=$F$2+F10+G10|=$F$3+F10+G10|72|=J10*(45/50)^2||14.2|from the data sheet
11|20|"|"|"|=0.25/LOG10($D$6/(3.7*$D$5)+5.74/D11^0.9)^2|"|"|"|"|71.5|"|28|=$B$2*B11*J11/(L11*10)
12|40|"|"|"|"|"|"|"|"|70.6|"|47|"
13|60|"|"|"|"|"|"|"|"|69|"|61|"
14|80|"|"|"|"|"|"|"|"|66.8|"|70|"
15|100|"|"|"|"|"|"|"|"|64|"|76|"
16|120|"|"|"|"|"|"|"|"|60.5|"|79|"
17|140|"|"|"|"|"|"|"|"|=(J16+J18)/2|"|=(L16+L18)/2|"
18|160|"|"|"|"|"|"|"|"|51.5|"|77|"
19|180|"|"|"|"|"|"|"|"|46|"|72|"
20|200|"|"|"|"|"|"|"|"|39.5|"|64|"
22|Duty flow|=A17+(A18-A17)*(J17-I17)/((J17-I17)-(J18-I18))|m3/h
23|Motor|=MAX(M10:M20)*1.15|kW
25|Head loss, m per km
26|l/s by mm|141|158.6|176.2|198.2|220.4|246.8
27|10|=10.67*1000*($A27/1000)^1.852/(140^1.852*(B$26/1000)^4.87)|>|>|>|>|>
28|15|"|"|"|"|"|"
29|20|"|"|"|"|"|"
30|25|"|"|"|"|"|"
31|30|"|"|"|"|"|"
32|40|"|"|"|"|"|"
33|50|"|"|"|"|"|"
34|60|"|"|"|"|"|"
""",
    },
    [
        Fault("two-values", "Pump!B23", "=1000*10*B22/3600*J17/0.78/1000*1.15"),
        Fault("broken-pattern", "Pump!D31", "=10.67*1000*($A31/1000)^1.852/(140^1.852*(C$26/1000)^4.87)"),
        Fault("broken-pattern", "Pump!G15", "=$F$4*C15/(2*$B$2)"),
        Fault("typed-number", "Pump!F30", 3.1),
        Fault("typed-number", "Pump!H14", 41),
        Fault("empty-cell", "Pump!F3", None),
        Fault("stored-value", "Pump!F16", 11.052),
    ],
)

SEWER = Sketch(
    "sewer",
    {
        "Storm": """
1|Storm sewer, rational method
2|a|820||n|0.013
3|b|9||Entry time|8|min
5|From|To|L|Area ha|C|CA|Sum CA|tc|i|Q l/s|Slope %|D mm|Q full|v full|t flow|Ratio|Invert up|Invert down|Check
6|Main street
7|S1|S2|41|0.53|0.65|=D7*E7|=F7|=$E$3|=$B$2/(H7+$B$3)^0.8|=2.78*G7*I7|1.1|400|=N7*PI()*L7^2/4000|=(L7/4000)^(2/3)*SQRT(K7/100)/$E$2|=C7/N7/60|=J7/M7|101.5|=Q7-C7*K7/100|=IF(P7>0.85,"too small","ok")
8|S2|S3|48|0.2|0.65|"|=F8+G7|=H7+O7|"|"|1.4|400|"|"|"|"|=R7|"|"
9|S3|S4|55|0.31|0.65|"|"|"|"|"|0.8|400|"|"|"|"|"|"|"
10|S4|S5|39|0.42|0.65|"|"|"|"|"|1.1|400|"|"|"|"|"|"|"
11|School lane
12|A1|A2|53|0.2|0.65|"|=F12|=$E$3|"|"|0.8|400|"|"|"|"|101.5|"|"
13|A2|A3|60|0.31|0.65|"|=F13+G12|=H12+O12|"|"|1.1|400|"|"|"|"|"|"|"
14|A3|S5|44|0.42|0.65|"|"|"|"|"|1.4|400|"|"|"|"|"|"|"
15|Collector
16|S5|S6|58|0.2|0.65|"|=F16+G10+G14|=MAX(H10+O10,H14+O14)|"|"|1.1|600|"|"|"|"|=MIN(R10,R14)-0.2|"|"
17|S6|S7|42|0.31|0.65|"|=F17+G16|=H16+O16|"|"|1.4|600|"|"|"|"|=R16|"|"
18|S7|S8|49|0.42|0.65|"|"|"|"|"|0.8|600|"|"|"|"|=R17-0.6|"|"|drop manhole
19|S8|S9|56|||"|"|"|"|"|1.1|600|"|"|"|"|=R18|"|"
20|S9|Outfall|40|0.2|0.65|"|"|"|"|"|1.4|600|"|"|"|"|"|"|"
22|Total||=SUM(C7:C20)|>|=F22/D22|=SUM(F7:F20)
23|DN400||=SUMIF(L7:L20,400,C7:C20)
24|DN600||=SUMIF(L7:L20,600,C7:C20)
""",
    },
    [
        Fault("broken-pattern", "Storm!J13", "=2.78*F13*I13"),
        Fault("broken-pattern", "Storm!G18", "=F18+G16"),
        Fault("broken-pattern", "Storm!N9", "=(L9/4000)^(1/3)*SQRT(K9/100)/$E$2"),
        Fault("typed-number", "Storm!I17", 78),
        Fault("short-sum", "Storm!C22", "=SUM(C7:C19)"),
        Fault("two-values", "Storm!M20", "=N20*3.14*L20^2/4000"),
        Fault("empty-cell", "Storm!E8", None),
    ],
)

STEEL_PENSTOCK = Sketch(
    "steel-penstock",
    {
        "Input": """
2||Flow|Q|3.4|m³/s
3||Forebay level||655.2|m
4||Surge||25|%
5||Steel|fy|355|MPa
6||Weld factor||0.9
7||Safety||1.8
8||Corrosion||1.5|mm
9||Allowed stress||=D5*D6/D7|MPa
10||Density of water|ρ|1000|kg/m³
11||Density of steel||7850|kg/m³
12||Gravity|g|9.81
""",
        "Wall": """
2|Block|x|z|Length|Slope|Bend|D|Head|p|t calc|t min|t chosen|Use|Mass t|v|Loss|Thrust kN
3|Forebay|0|651
4|AB1|71|632|=SQRT((B4-B3)^2+(C3-C4)^2)|=DEGREES(ATAN((C3-C4)/(B4-B3)))|=ABS(E5-E4)|1.3|=(Level-C4)*(1+Input!$D$4/100)|=rho*grav*H4/10^6|=I4*G4*1000/(2*Input!$D$9)+Input!$D$8|=(G4*1000+508)/400|=MAX(6,EVEN(MAX(J4:K4)))|=J4/L4|=PI()*G4*L4/1000*D4*Input!$D$11/1000|=Flow/(PI()*G4^2/4)|=0.012*D4/G4*O4^2/(2*grav)|=2*(I4*1000*PI()*G4^2/4+Flow*O4)*SIN(RADIANS(F4/2))
5|AB2|142|610|"|"|"|1.3|"|"|"|"|"|"|"|"|"|"
6|AB3|186|588|"|"|"|1.3|"|"|"|"|"|"|"|"|"|"
7|AB4|257|566|"|"|"|1.3|"|"|"|"|"|"|"|"|"|"
8|AB5|328|556|"|"|"|1.2|"|"|"|"|"|"|"|"|"|"
9|AB6|372|534|"|"|"|1.2|"|"|"|"|"|"|"|"|"|"
10|AB7|443|512|"|"|"|1.2|"|"|"|"|12|"|"|"|"|"|road crossing, 12 mm adopted
11|AB8|514|490|"|"|"|1.2|"|"|"|"|"|"|"|"|"|"
12|AB9|558|480|"|"|"|1.1|"|"|"|"|"|"|"|"|"|"
13|AB10|629|458|"|"|"|1.1|"|"|"|"|"|"|"|"|"|"
14|AB11|700|436|"|"|"|1.1|"|"|"|"|"|"|"|"|"|"
15|AB12|744|414|"|"|=E15|1.1|"|"|"|"|"|"|"|"|"|"
16|Total|||=SUM(D4:D15)|||||=MAX(I4:I15)||||=MAX(M4:M15)|=SUM(N4:N15)||=SUM(P4:P15)|=MAX(Q4:Q15)
18|D, m|v|Loss m|Lost MWh|||||||Stiffeners 6 %|||=N16*0.06
19|1|=Flow/(PI()*A19^2/4)|=0.012*$D$16/A19*B19^2/(2*grav)|=grav*Flow*C19*0.88*4200/1000|||||||Steel to order|||=N16+N18
20|1.1|"|"|"|||||||Net head|||=Level-C15-P16*1.1
21|1.2|"|"|"|||||||Power MW|||=rho*grav*Flow*N20*0.88/1000000
22|1.3|"|"|"
23|1.4|"|"|"
""",
    },
    [
        Fault("broken-pattern", "Wall!H9", "=(Level-C8)*(1+Input!$D$4/100)"),
        Fault("broken-pattern", "Wall!J13", "=I13*G13*1000/(2*Input!$D$5)+Input!$D$8"),
        Fault("typed-number", "Wall!I7", 1.05),
        Fault("short-sum", "Wall!N16", "=SUM(N4:N14)"),
        Fault("two-values", "Wall!N21", "=rho*9.8*Flow*N20*0.88/1000000"),
        Fault("error", "Wall!G6", 0, "Wall!O6"),
        Fault("hidden-cells", "Wall!A12", HIDE_ROW),
        Fault("stored-value", "Wall!N8", 13.113),
    ],
    {"Flow": "'Input'!$D$2", "Level": "'Input'!$D$3", "rho": "'Input'!$D$10", "grav": "'Input'!$D$12"},
)

LOCAL_LOSSES = Sketch(
    "local-losses",
    {
        "Stacioni": """
1|Q|45|l/s||Temperatura|12|°C
2|Thithja|DN|250||Dërgimi|DN|200
3|v|=B1/1000/(0.785*(C2/1000)^2)|m/s||v|=B1/1000/(0.785*(G2/1000)^2)|m/s
5|Elementi|Copë|ξ|v|h
6|Kosh|1|2.5|=$B$3|=B6*C6*D6^2/19.62
7|Bërryl 90|2|0.3|"|"
8|Saraçineskë|1|0.2|"|"
9|Reduksion|1|0.1|=$F$3|"
10|Kundravalvol|1|2|"|"
11|Saraçineskë|1|0.2|"|"
12|Bërryl 90|4|0.3|"|"
13|Matës|1|||0.5
14|Ti|1|0.9|"|"
15|Dalja|1|1|"|"
16|Shuma||||=SUM(E6:E15)
17|Vetëm thithja||||=SUM(E6:E8)
19|Iteracioni|f|1/√f
20|0|0.02|=-2*LOG10(0.1/$G$2/3.71+2.51/($F$20*SQRT(B20)))||Re|=F3*G2/1000/1.24e-6
21|=A20+1|=1/C20^2|"||L|1450|m
22|"|"|"||hf|=B25*F21/(G2/1000)*F3^2/2/9.81|m
23|"|"|"||Hgj|62|m
24|"|"|"||Rezervë|2|m
25|"|"|"||H|=E16+F22+F23+F24|m
26|||||P hidraulike|=9.81*B1*F25/1000|kW
27|||||P bosht|=F26/0.76|kW
28|||||P motor|=F27/0.93|kW
29|||||P instaluar|=F28*1.1|kW
""",
    },
    [
        Fault("broken-pattern", "Stacioni!E10", "=B10*C10*D10/19.62"),
        Fault("short-sum", "Stacioni!E16", "=SUM(E6:E14)"),
        Fault("two-values", "Stacioni!F26", "=9.8*B1*F25/1000"),
    ],
)
