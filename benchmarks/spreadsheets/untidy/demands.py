"""The need for water, and its storage."""

from .sketch import HIDE_ROW, Fault, Sketch

RESERVOIR_BALANCE = Sketch(
    "reservoir-balance",
    {
        "Kërkesa": """
1|Kërkesa për ujë
2|Rritja|1.2|%||Norma|150|l/b/d
3|Periudha|25|vjet||Humbjet|20|%
5|Fshati|Banorë sot|Banorë 2050|Shtëpiake|Bagëti|Shkolla|Shuma|Me humbje|l/s
6|Qendër|1840|=ROUND(B6*(1+$B$2/100)^$B$3,0)|=C6*$F$2/1000|22|6|=D6+E6+F6|=G6*(1+$F$3/100)|=H6/86.4
7|Lagjja e re|620|"|"|||"|"|"
8|Kodra|410|"|"|14||"|"|"
9|Fusha|955|"|"|31|3|"|"|"
10|Mulliri|230|"|"|||"|"|"
11|Ura|505|"|"|9||"|"|"
12|Gjithsej|=SUM(B6:B11)|>|>|>|>|>|>|>
14|Q max ditor|=H12*1.4|m3/d|=B14/24|m3/h|=D14/3.6|l/s
""",
        "Depo": """
2|Ora|<|Konsumi %|Dalje|Pompa|Hyrje|Diferenca|Vëllimi
3|nga|deri||m3||m3|m3|m3
4|0|=A4+1|1.5|=C4/100*Kërkesa!$B$14|1|=E4*Kërkesa!$B$14/$E$28|=F4-D4|=G4
5|=B4|"|1.5|"|1|"|"|=H4+G5
6|"|"|1.5|"|1|"|"|"
7|"|"|1.5|"|1|"|"|"
8|"|"|2.5|"|1|"|"|"
9|"|"|3.5|"|1|"|"|"
10|"|"|4.5|"|1|"|"|"
11|"|"|5.5|"||"|"|"
12|"|"|6.25|"||"|"|"
13|"|"|6.25|"||"|"|"
14|"|"|6.25|"|1|"|"|"
15|"|"|6.25|"|1|"|"|"
16|"|"|5|"|1|"|"|"
17|"|"|5|"|1|"|"|"
18|"|"|5.5|"|1|"|"|"
19|"|"|6|"|1|"|"|"
20|"|"|6|"|1|"|"|"
21|"|"|5.5|"||"|"|"
22|"|"|5|"||"|"|"
23|"|"|4.5|"||"|"|"
24|"|"|4|"||"|"|"
25|"|"|3|"||"|"|"
26|"|"|2|"|1|"|"|"
27|"|"|=100-SUM(C4:C26)|"|1|"|"|"
28|||=SUM(C4:C27)|>|>|>|>
30|||||Rregullues||=MAX(H4:H27)-MIN(H4:H27)
31|||||Zjarri||=10*3*3.6
32|||||Avari||=0.25*(G30+G31)
33|||||Gjithsej||=SUM(G30:G32)
34|||||Pranohet||600|=IF(G34>=G33,"Mjafton","Nuk mjafton")
""",
    },
    [
        Fault("short-sum", "Kërkesa!D12", "=SUM(D7:D11)"),
        Fault("text-number", "Kërkesa!B9", "955"),
        Fault("broken-pattern", "Kërkesa!H8", "=G8*(1+F5/100)"),
        Fault("two-values", "Kërkesa!D10", "=C10*120/1000"),
        Fault("typed-number", "Depo!H15", 120),
        Fault("broken-pattern", "Depo!G20", "=F20+D20"),
        Fault("short-sum", "Depo!G33", "=SUM(G30:G31)"),
        Fault("hidden-cells", "Depo!A31", HIDE_ROW),
    ],
)

IRRIGATION = Sketch(
    "irrigation",
    {
        "Crops": """
1|Irrigation need
2|Efficiency|=0.85*0.7||Hours a day|18
4||ha|Apr|May|Jun|Jul|Aug|Sep|Oct|Season
5|Days||30|31|30|31|31|30|31|=SUM(C5:I5)
6|ETo mm/d||2.9|4.1|5.3|6.1|5.4|3.7|2.2|=SUMPRODUCT(C5:I5,C6:I6)
7|Rain mm||88|61|34|18|27|72|118|=SUM(C7:I7)
8|Effective rain||=IF(C7>75,0.8*C7-25,MAX(0.6*C7-10,0))|>|>|>|>|>|>|"
10|Kc
11|Maize|120||0.4|0.8|1.15|1.1|0.7
12|Alfalfa|85|0.9|0.95|0.95|0.95|0.95|0.95|0.9
13|Vegetables|40|0.6|0.9|1.05|0.9
14|Orchard|55|0.55|0.75|0.9|0.9|0.9|0.8|0.7
15|Beans|25|||0.5|1.05|0.9
16|Total|=SUM(B11:B15)
18|Net need, 000 m3||||||||||m3/ha
19|=A11||=MAX(0,C11*C$6*C$5-C$8)*$B11/100|>|>|>|>|>|>|"|=J19*1000/B11
20|"||"|"|"|"|"|"|"|"|"
21|"||"|"|"|"|"|"|"|"|"
22|"||"|"|"|"|"|"|"|"|"
23|"||"|"|"|"|"|"|"|"|"
24|Net||=SUM(C19:C23)|>|>|>|>|>|>|"
25|Gross||=C24/$B$2|>|>|>|>|>|>|"
26|Flow l/s||=C25*10^6/(C5*$E$2*3600)|>|>|>|>|>|>|=MAX(C26:I26)|peak
27|l/s/ha||=C26/$B$16|>|>|>|>|>|>|"|peak
28|River l/s||900|640|380|210|=F28*0.8|260|520
29|Shortage 000 m3||=MAX(0,C26-C28)*C5*$E$2*3.6/1000|>|>|>|>|>|>|=SUM(C29:I29)
31|Pond|=J29*1.15|000 m3
32|Jun-Aug share|=SUM(E25:G25)/J25
""",
    },
    [
        Fault("broken-pattern", "Crops!F21", "=MAX(0,F13*F$6*F$5-F$7)*$B13/100"),
        Fault("broken-pattern", "Crops!G26", "=G25*10^6/(G5*24*3600)"),
        Fault("typed-number", "Crops!E20", 118),
        Fault("short-sum", "Crops!F24", "=SUM(F19:F22)"),
        Fault("short-sum", "Crops!B16", "=SUM(B11:B14)"),
        Fault("text-number", "Crops!B13", "40"),
        Fault("empty-cell", "Crops!F6", None),
    ],
)

DAM_VOLUMES = Sketch(
    "dam-volumes",
    {
        "Storage": """
1|Level|Area ha|Slice|Volume|Live
2|402|0||0
3|405|0.8|=(A3-A2)*B3/3*10|=D2+C3
4|=A3+2.5|2.1|=(A4-A3)/3*(B3+B4+SQRT(B3*B4))*10|"
5|"|3.9|"|"|0
6|"|6|"|"|=D6-$D$5
7|"|8.8|"|"|"
8|"|11.9|"|"|"
9|"|15.6|"|"|"
10|"|19.7|"|"|"
11|"|24.5|"|"|"
12|"|29.8|"|"|"
13|428.8|=B12+(B12-B11)/2.5*(A13-A12)|"|"|"
16|Month|Start|Inflow|Demand|Evaporation|Seepage|Spill|End
17|Oct|=0.3*E13|210||20|=B17*0.5%|=MAX(0,B17+C17-D17-E17-F17-$E$13)|=B17+C17-SUM(D17:G17)
18|Nov|=H17|480||24|"|"|"
19|Dec|"|690||28|"|"|"
20|Jan|"|720||32|"|"|"
21|Feb|"|610||8|"|"|"
22|Mar|"|540||12|"|"|"
23|Apr|"|380|180|16|"|"|"
24|May|"|190|270|20|"|"|"
25|Jun|"|60|360|24|"|"|"
26|Jul|"|20|450|28|"|"|"
27|Aug|"|10|540|32|"|"|"
28|Sep|"|70|630|8|"|"|"
29|Year||=SUM(C17:C28)|>|>|>|>|=MIN(H17:H28)
30|Oct-Mar||=SUM(C17:C22)
31|Irrigation months||=SUM(C24:C28)|=SUM(D23:D28)
32|Losses||=E29+F29
""",
    },
    [
        Fault("broken-pattern", "Storage!H22", "=B22+C22-SUM(D22:F22)"),
        Fault("typed-number", "Storage!B24", 2100),
        Fault("short-sum", "Storage!E29", "=SUM(E17:E27)"),
    ],
)

TREATMENT_PLANT = Sketch(
    "treatment-plant",
    {
        "ITUN": """
1|Impianti i ujërave të ndotura
2||Njësia|2025|2035|2045|Vera 2045
3|Banorë|nr|8200|9100|10000|=E3
4|Turistë|nr||||4500
5|Të lidhur|%|60|80|95|"
6|Banorë ekuivalentë|nr|=C3*C5/100|>|>|=F3*F5/100+F4
7|Norma|l/b/d|120|130|130|150
8|Ujëra të zeza|m3/d|=C6*C7*0.8/1000|>|>|>
9|Industria|m3/d|40|60|60|60
10|Infiltrimi|m3/d|=C8*0.25|>|>|=E10
11|Prurja ditore|m3/d|=SUM(C8:C10)|>|>|>
12|Prurja mesatare|m3/h|=C11/24|>|>|>
13|Prurja e pikut|m3/h|=C8/14+C9/8+C10/24|>|>|>
14|BOD|kg/d|=C6*0.06|>|>|>
15|COD|kg/d|=C6*0.12|>|>|>
16|SS|kg/d|=C6*0.07|>|>|>
17|N|kg/d|=C6*0.011|>|>|>
18|P|kg/d|=C6*0.0018|>|>|>
19|Mosha e llumit|d|12|12|12|8
20|Vëllimi|m3|=C14*0.9*C19/3.5|>|>|>
21|Numri i vaskave|nr|2|2|3|3
22|Një vaskë|m3|=C20/C21|>|>|>
24|Vëllimi i projektit|m3|=MAX(E20:F20)
25|Thellësia|m|4.5
26|Sipërfaqja|m2|=C24/C25
""",
        "Pompat": """
1|Stacioni 1
2|Prurja|=ITUN!F13|m3/h
3|Lartësia gjeodezike|7.5|m
4|Rendimenti i pompës|0.7
5|Fuqia|=9.81*B2/3600*B3/B4|kW
7|Riqarkullimi
8|Lartësia gjeodezike|2.2|m
9|Rendimenti i pompës|0.6
10|Raporti|0.75
11|Prurja|=B10*B2|m3/h
12|Fuqia|=B11*B8/(367*B9)|kW
""",
    },
    [
        Fault("broken-pattern", "ITUN!D12", "=D11/12"),
        Fault("typed-number", "ITUN!E15", 1000),
        Fault("short-sum", "ITUN!D11", "=SUM(D8:D9)"),
    ],
)
