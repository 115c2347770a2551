"""Sound spreadsheets only, with the irregular rows that real ones have."""

from .sketch import Sketch

CANAL = Sketch(
    "canal",
    {
        "Kanali": """
1|Kanali i derivacionit|<|<|<
2|Prurja|Q|3.2|m3/s
3|Ashpërsia|n|0.015
4|Kuota fillestare|z0|512.4|m
6|Pjesa|Forma|L (m)|b (m)|h (m)|m|A (m2)|P (m)|R (m)|J|Humbja (m)|Kuota (m)
7|1|trapez|320|1.4|1.1|1|=(D7+F7*E7)*E7|=D7+2*E7*SQRT(1+F7^2)|=G7/H7|=($C$2*$C$3/G7)^2/I7^(4/3)|=J7*C7|=C4-K7
8|2|trapez|410|1.4|1.1|1|"|"|"|"|"|=L7-K8
9|3|trapez|150|1.2|1.2|1|"|"|"|"|"|"
10|4|kuti|85|1.8|1.4||=D10*E10|=D10+2*E10|"|"|"|"
11|5|trapez|260|1.4|1.1|1|=(D11+F11*E11)*E11|=D11+2*E11*SQRT(1+F11^2)|"|"|"|"
12|6|trapez|300|1.4|1.1|1|"|"|"|"|"|"
13|Shuma||=SUM(C7:C12)||||||||=SUM(K7:K12)
15|Pjerrësia mesatare|J|=K13/C13
16|Shpejtësia maksimale|v|=C2/MIN(G7:G12)|m/s
17|Numri i Froude-it|Fr|=C16/SQRT(9.81*E10)
"""
    },
    [],
)

BALANCE = Sketch(
    "tank-balance",
    {
        "Balance": """
1|Daily demand|960|m3||Pump flow|60|m3/h
3|From|To|Share|Demand|Pump hours|Inflow|Difference|Stored
4|h|h|%|m3|h|m3|m3|m3
5||||||||0
6|0|4|6|=C6/100*$B$1|4|=E6*$F$1|=F6-D6|=H5+G6
7|=B6|=A7+4|19|"|4|"|"|"
8|"|"|24|"|2|"|"|"
9|"|"|20|"|2|"|"|"
10|"|"|22|"|0|"|"|"
11|"|"|=100-SUM(C6:C10)|"|4|"|"|"
12|Total||=SUM(C6:C11)|>|>|>|>
14|Surplus|=MAX(H5:H11)|m3
15|Deficit|=MIN(H5:H11)|m3
16|Balancing volume|=B14-B15|m3
17|Fire|=10*3.6*3|m3
18|Volume|=CEILING(B16+B17,50)|m3
19|Depth|4|m
20|Diameter|=SQRT(4*B18/PI()/B19)|m
21|Diameter adopted|11|m
22|Volume provided|=PI()*B21^2/4*B19|m3
"""
    },
    [],
)

APPRAISAL = Sketch(
    "appraisal",
    {
        "Costs": """
1|Item|Cost (EUR)|Share
2|Intake|180000|=B2/$B$10
3|Canal|420000|"
4|Penstock|310000|"
5|Civil works|=SUM(B2:B4)|"
6|Turbine|650000|"
7|Grid|120000|"
8|Equipment|=B6+B7|"
9|Design, 6 %|=0.06*(B5+B8)|"
10|Total|=B5+B8+B9|"
12|Energy (MWh)|6200
13|Price (EUR/MWh)|70
14|Discount rate|0.08
15|Tax|0.15
""",
        "Flow": """
1|Year|2027|2028|2029|2030|2031|2032|2033|Total
2|Investment|=-0.4*Costs!B10|=-0.6*Costs!B10||||||=SUM(B2:H2)
3|Revenue|||=Costs!$B$12*Costs!$B$13*0.5|=Costs!$B$12*Costs!$B$13|>|>|>|"
4|Operation|||=-0.02*Costs!$B$10|=D4*1.025|>|>|>|"
5|Tax|||=-MAX(0,D3+D4)*Costs!$B$15|>|>|>|>|"
6|Net|=SUM(B2:B5)|>|>|>|>|>|>|>
7|Cumulative|=B6|=B7+C6|>|>|>|>|>
9|Present value|=B6+NPV(Costs!B14,C6:H6)
10|Mean revenue of the full years|=AVERAGE(E3:H3)
""",
    },
    [],
)

BLOCKS = Sketch(
    "thrust-blocks",
    {
        "Blloqet": """
1|Presioni i provës|15|bar||Aftësia mbajtëse|150|kPa
2|Koeficienti i sigurisë|1.5||||
4|Nr|Pjesa|DN|Këndi|A (m2)|Forca (kN)|Sipërfaqja (m2)|b (m)|h (m)|Kontrolli
5|1|Bërryl|200|90|=PI()*(C5/1000)^2/4|=2*$B$1*100*E5*SIN(RADIANS(D5/2))|=F5*$B$2/$F$1|1|0.8|=IF(H5*I5>=G5,"Po","Jo")
6|2|Bërryl|200|45|"|"|"|0.7|0.6|"
7|3|Bërryl|150|90|"|"|"|0.7|0.6|"
8|4|Bërryl|150|22.5|"|"|"|0.4|0.4|"
9|5|Ti|150||"|=$B$1*100*E9|"|0.6|0.5|"
10|6|Tapë|100||"|"|"|0.4|0.4|"
12|Betoni (m3)|=SUMPRODUCT(H5:H10,I5:I10)*0.6
13|Forca maksimale (kN)|=MAX(F5:F10)
14|Blloqe që nuk mjaftojnë|=COUNTIF(J5:J10,"Jo")
"""
    },
    [],
)
