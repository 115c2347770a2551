"""Floods, flows and wells."""

from .sketch import HIDE_ROW, Fault, Sketch

FLOOD_FREQUENCY = Sketch(
    "flood-frequency",
    {
        "Gumbel": """
1|Annual maxima at the bridge gauge
3|Year|Q max|Rank|Sorted|P|T|y|ln Q|(Q-Qm)^2
4|1991|212|1|=LARGE($B$4:$B$27,C4)|=C4/($L$4+1)|=1/E4|=-LN(-LN(1-E4))|=LN(B4)|=(B4-$L$5)^2||n|=COUNT(B4:B27)
5|=A4+1|148|=C4+1|"|"|"|"|"|"||mean|=AVERAGE(B4:B27)|m3/s
6|"|305|"|"|"|"|"|"|"||s|=SQRT(I28/(L4-1))|m3/s
7|"|176|"|"|"|"|"|"|"||Cv|=L6/L5
8|"|260|"|"|"|"|"|"|"||alpha|=L6*SQRT(6)/PI()
9|"|198|"|"|"|"|"|"|"||u|=L5-0.5772*L8
10|"|134|"|"|"|"|"|"|"||mean 1991-2002|=AVERAGE(B4:B15)
11|"|421|"|"|"|"|"|"|"||mean 2003-2014|=AVERAGE(B16:B27)
12|"|187|"|"|"|"|"|"|"||Area gauge|412|km2
13|"|229|"|"|"|"|"|"|"||Area intake|287|km2
14|"|163|"|"|"|"|"|"|"
15|"|342|"|"|"|"|"|"|"||T|2|5|10|20|50|100|1000
16|"|205|"|"|"|"|"|"|"||y|=-LN(-LN(1-1/L15))|>|>|>|>|>|>
17|"|151|"|"|"|"|"|"|"||Q gauge|=$L$9+$L$8*L16|>|>|>|>|>|>
18|"|278|"|"|"|"|"|"|"||Q intake|=L17*($L$13/$L$12)^0.5|>|>|>|>|>|>
19|"|190|"|"|"|"|"|"|"||q l/s/km2|=L18/$L$13*1000|>|>|>|>|>|>
20|"|244|"|"|"|"|"|"|"
21|"|119|"|"|"|"|"|"|"||Design flood|=CEILING(Q18,10)|m3/s
22|"|366|"|"|"|"|"|"|"||Check flood|=CEILING(R18,10)|m3/s
23|"|221|"|"|"|"|"|"|"
24|"|172|"|"|"|"|"|"|"
25|"|293|"|"|"|"|"|"|"
26|"|208|"|"|"|"|"|"|"
27|"|157|"|"|"|"|"|"|"
28|Sum|=SUM(B4:B27)||||||=SUM(H4:H27)|>
29|Mean|=B28/L4|||||=AVERAGE(G4:G27)|=H28/L4
""",
    },
    [
        Fault("short-sum", "Gumbel!L5", "=AVERAGE(B4:B26)"),
        Fault("text-number", "Gumbel!B11", "421"),
        Fault("broken-pattern", "Gumbel!P17", "=$L$9+$L$7*P16"),
        Fault("broken-pattern", "Gumbel!H20", "=LOG(B20)"),
        Fault("typed-number", "Gumbel!Q18", 395),
        Fault("empty-cell", "Gumbel!L13", None),
        Fault("stored-value", "Gumbel!L6", 79.283),
    ],
)

FLOOD_ROUTING = Sketch(
    "flood-routing",
    {
        "Shiu": """
1|Pellgu|14.6|km2
2|CN|78
3|S|=25400/B2-254|mm
4|Ia|=0.2*B3|mm
5|P 24h|165|mm
7|t (h)|Pjesa|P kum.|Pe kum.|Pe|HU|Q
8|0|0|0|0|0|0|0
9|=A8+1|0.04|=B9*$B$5|=IF(C9>$B$4,(C9-$B$4)^2/(C9-$B$4+$B$3),0)|=D9-D8|0.35|=$E$9*F9
10|"|0.11|"|"|"|1.1|=$E$9*F10+$E$10*F9
11|"|0.27|"|"|"|1.2|=$E$9*F11+$E$10*F10+$E$11*F9
12|"|0.68|"|"|"|0.75|=$E$9*F12+$E$10*F11+$E$11*F10+$E$12*F9
13|"|0.86|"|"|"|0.38|=$E$9*F13+$E$10*F12+$E$11*F11+$E$12*F10+$E$13*F9
14|"|0.95|"|"|"|0.18|=$E$9*F14+$E$10*F13+$E$11*F12+$E$12*F11+$E$13*F10+$E$14*F9
15|"|1|"|"|"|0.07|=$E$9*F15+$E$10*F14+$E$11*F13+$E$12*F12+$E$13*F11+$E$14*F10+$E$15*F9
16|"|||||0.03|"
17|"||||||=$E$10*F16+$E$11*F15+$E$12*F14+$E$13*F13+$E$14*F12+$E$15*F11
18|"||||||=$E$11*F16+$E$12*F15+$E$13*F14+$E$14*F13+$E$15*F12
19|"||||||=$E$12*F16+$E$13*F15+$E$14*F14+$E$15*F13
20|"||||||=$E$13*F16+$E$14*F15+$E$15*F14
21|"||||||=$E$14*F16+$E$15*F15
22|"||||||=$E$15*F16
24|Vëllimi|=SUM(G8:G22)*3600|m3|kontroll|=D15*B1*1000
""",
        "Rezervuari": """
1|Kuota e pragut|238.5|m||Sipërfaqja|62|ha
2|Gjatësia|24|m||dt|3600|s
3|m|0.45|||Kurora|241.8|m
5|t|Hyrje|Mesatare|H|Dalje|dV|Kuota
6|=Shiu!A8|=Shiu!G8||0|=$B$3*$B$2*SQRT(2*9.81)*MAX(D6,0)^1.5||=$B$1+D6
7|"|"|=(B6+B7)/2|=D6+F7/($F$1*10000)|"|=(C7-E6)*$F$2|"
8|"|"|"|"|"|"|"
9|"|"|"|"|"|"|"
10|"|"|"|"|"|"|"
11|"|"|"|"|"|"|"
12|"|"|"|"|"|"|"
13|"|"|"|"|"|"|"
14|"|"|"|"|"|"|"
15|"|"|"|"|"|"|"
16|"|"|"|"|"|"|"
17|"|"|"|"|"|"|"
18|"|"|"|"|"|"|"
19|"|"|"|"|"|"|"
20|"|"|"|"|"|"|"
21|=A20+1|0|"|"|"|"|"
22|"|0|"|"|"|"|"
23|"|0|"|"|"|"|"
24|"|0|"|"|"|"|"
25|"|0|"|"|"|"|"
26|max|=MAX(B6:B25)||=MAX(D6:D25)|>||=MAX(G6:G25)
27|Zbutja|=1-E26/B26
28|Rezerva|=F3-G26|m|=IF(B28>1,"OK","E pamjaftueshme")
29|v në prag|=SQRT(2*9.81*D26/3)|m/s
""",
    },
    [
        Fault("typed-number", "Shiu!D12", 55),
        Fault("broken-pattern", "Shiu!E14", "=D14-D12"),
        Fault("short-sum", "Shiu!B24", "=SUM(G8:G20)*3600"),
        Fault("two-values", "Rezervuari!B29", "=SQRT(2*10*D26/3)"),
        Fault("broken-pattern", "Rezervuari!F13", "=(C13-E12)*$F$1"),
        Fault("typed-number", "Rezervuari!B11", 95),
        Fault("empty-cell", "Rezervuari!B1", None),
        Fault("stored-value", "Rezervuari!E12", 35.059),
    ],
)

MONTHLY_FLOWS = Sketch(
    "monthly-flows",
    {
        "Prodhimi": """
1|HEC - prodhimi mujor
2|Rënia bruto|142|m|Q llog.|2.2|m3/s|Q ekol.|=0.1*N20|m3/s
3|Humbja në Q llog.|6.1|m|Rendimenti|=0.9*0.96*0.99||Sip.|=38.5/61.2
5|Viti|Jan|Shk|Mar|Pri|Maj|Qer|Kor|Gus|Sht|Tet|Nën|Dhj|Mes.|Max
6|2010|2.61|3.72|2.88|5.28|2.94|2.1|1.17|0.45|0.96|1.28|3.3|2.38|=AVERAGE(B6:M6)|=MAX(B6:M6)
7|2011|2.03|3.1|4.68|4.32|5.04|1.68|0.99|0.35|0.8|2.08|2.7|4.08|"|"
8|2012|3.48|2.48|3.96|3.36|4.2|2.73|0.81|0.6|0.64|1.76|2.1|3.4|"|"
9|2013|2.9|4.03|3.24|5.76|3.36|2.31|=AVERAGE(G9,I9)|0.5|1.04|1.44|3.6|2.72|"|"
10|2014|2.32|3.41|2.52|4.8|5.46|1.89|1.08|0.4|0.88|1.12|3|4.42|"|"
11|2015|3.77|2.79|4.32|3.84|4.62|1.47|0.9|0.65|0.72|1.92|2.4|3.74|"|"
12|2016|3.19|2.17||6.24|3.78|2.52|0.72|0.55|0.56|1.6|3.9|3.06|"|"
13|2017|2.61|3.72|2.88|5.28|2.94|2.1|1.17|0.45|0.96|1.28|3.3|2.38|"|"
14|2018|2.03|3.1|4.68|4.32|5.04|1.68|0.99|0.35|0.8|2.08|2.7|4.08|"|"
15|2019|3.48|2.48|3.96|3.36|4.2|2.73|0.81|0.6|0.64|1.76|2.1|3.4|"|"
16|Mesatarja|=AVERAGE(B6:B15)|>|>|>|>|>|>|>|>|>|>|>|>
17|Minimumi|=MIN(B6:B15)|>|>|>|>|>|>|>|>|>|>|>|>
19|Ditë|31|28|31|30|31|30|31|31|30|31|30|31|=SUM(B19:M19)
20|Q në vepër|=B16*$H$3|>|>|>|>|>|>|>|>|>|>|>|=SUMPRODUCT(B20:M20,B19:M19)/N19
21|Q turbinë|=MAX(0,MIN(B20-$H$2,$E$2))|>|>|>|>|>|>|>|>|>|>|>|=AVERAGE(B21:M21)
22|H neto|=$B$2-$B$3*(B21/$E$2)^2|>|>|>|>|>|>|>|>|>|>|>
23|Fuqia kW|=9.81*B21*B22*$E$3|>|>|>|>|>|>|>|>|>|>|>|=MAX(B23:M23)
24|Energjia MWh|=B23*B19*24/1000|>|>|>|>|>|>|=I23*(I19-10)*24/1000|=J23*J19*24/1000|>|>|>|=SUM(B24:M24)
25|Pjesa %|=B24/$N$24*100|>|>|>|>|>|>|>|>|>|>|>|"
27|Në gusht 10 ditë remont
28|Dimër|=B24+C24+D24+K24+L24+M24|MWh
29|Verë|=SUM(E24:J24)|MWh
30|Fuqia e vendosur|=9.81*E2*(B2-B3)*E3|kW
31|Orë pune|=N24*1000/B30|h
""",
    },
    [
        Fault("two-values", "Prodhimi!B30", "=9.8*E2*(B2-B3)*E3"),
        Fault("short-sum", "Prodhimi!N24", "=SUM(B24:L24)"),
        Fault("short-sum", "Prodhimi!F16", "=AVERAGE(F6:F14)"),
        Fault("text-number", "Prodhimi!E10", "5,28"),
        Fault("broken-pattern", "Prodhimi!G22", "=$B$2-$B$3*(G21/$E$2)"),
        Fault("typed-number", "Prodhimi!D23", 2150),
        Fault("hidden-cells", "Prodhimi!A13", HIDE_ROW),
    ],
)

DURATION_CURVE = Sketch(
    "duration-curve",
    {
        "FDC": """
1|Head|88|m|Design flow|3|m3/s|Residual|0.25|m3/s
3|%|Days|Q river|Q usable|Load|Efficiency|kW|MWh
4|0|=A4*3.65|19|=$E$1|=D4/$E$1|=0.9-0.3*(E4-0.8)^2|0||stopped in floods
5|5|"|8.2|"|"|"|=9.81*D5*$B$1*F5|=(G4+G5)/2*(B5-B4)*24/1000
6|10|"|5.9|"|"|"|"|"
7|20|"|4|"|"|"|"|"
8|30|"|3.1|=C8-$H$1|"|"|"|"
9|40|"|2.4|"|"|"|"|"
10|50|"|1.9|"|"|"|"|"
11|60|"|1.5|"|"|"|"|"
12|70|"|1.1|"|"|"|"|"
13|80|"|0.8|"|"|"|"|"
14|90|"|0.55|"|"|"|"|"
15|95|"|0.42|0|"|"|"|"
16|100|"|0.3|0|"|"|"|"
17|||||||Sum|=SUM(H5:H16)
18|||||||Outage|=-H17*0.03
19|Q mean||=SUMPRODUCT(A5:A16-A4:A15,C5:C16+C4:C15)/200||||Own use|=-H17*0.01
20|Q50||=C10||||Line|=-H17*0.02
21|Q80||=C13||||Net|=SUM(H17:H20)
22|Q95||=C15||||GWh|=H21/1000
23|Q mean without floods||=AVERAGE(C6:C16)
25|Sensitivity|-0.2|-0.1|0|0.1|0.2
26|Energy|=$H$21*(1+B25)|>|=H21|=$H$21*(1+E25)|>
27|Price 60|=B$26*60|>|>|>|>
28|Price 70|=B$26*70|>|>|>|>
29|Price 80|=B$26*80|>|>|>|>
""",
    },
    [
        Fault("broken-pattern", "FDC!H11", "=(G10+G11)/2*(B11-B9)*24/1000"),
        Fault("short-sum", "FDC!H17", "=SUM(H6:H16)"),
        Fault("typed-number", "FDC!E28", 700000),
    ],
)

PUMP_TEST = Sketch(
    "pump-test",
    {
        "Test": """
1|Well B2, pumping test
2|Rest level|12.42|m||Flow|18|l/s
3|Distance|25|m||Aquifer|22|m
5|min|log t|Depth|Drawdown|Corrected|Rate||Straight part
6|0||=B2|=C6-$B$2|=D6-D6^2/(2*$F$3)|||Slope|=SLOPE(E10:E24,B10:B24)
7|1|=LOG10(A7)|12.6|"|"|=(E8-E7)/(B8-B7)||Intercept|=INTERCEPT(E10:E24,B10:B24)
8|2|"|12.71|"|"|=(E9-E7)/(B9-B7)||Mean rate|=AVERAGE(F10:F23)
9|3|"|12.82|"|"|"||T|=0.183*F2/1000/I6|m2/s
10|5|"|12.93|"|"|"||T|=I9*86400|m2/d
11|7|"|13.04|"|"|"||k|=I9/F3|m/s
12|10|"|13.15|"|"|"||k|=I11*86400|m/d
13|15|"|13.26|"|"|"||t0|=10^(-I7/I6)*60|s
14|20|"|13.37|"|"|"||S|=2.25*I9*I13/B3^2
15|30|"|13.48|"|"|"
16|45|"|13.59|"|"|"
17|60|"|13.7|"|"|"
18|=A17+30|"|13.81|"|"|"
19|"|"|13.92|"|"|"
20|=A19+60|"|14.03|"|"|"
21|"|"|14.14|"|"|"
22|"|"|14.25|"|"|"
23|"|"|14.36|"|"|"
24|=A23+120|"|14.47|"|"|=(E24-E23)/(B24-B23)
""",
    },
    [
        Fault("broken-pattern", "Test!E15", "=D15-D15^2/(2*$B$3)"),
        Fault("typed-number", "Test!D20", 1.7),
        Fault("empty-cell", "Test!C12", None),
    ],
)
