"""A main and its blocks, which the specimens of several kinds draw on."""

STEEP_MAIN = {
    "flow": "30 l/s",
    "source_level": "902 m",
    "end_level": "603 m",
    "roughness": "0.1 mm",
    "own_pipes": "name,outside_diameter [mm],wall_thickness [mm],rating [bar],allowable_stress [MPa]\n"
    "Spiral 200,219.1,5.9,52.5,117.5",
    "profile": """id,chainage [m],ground_level [m],pipe,loss_coefficient,outlet_pressure [bar],tank_level [m]
        Source,0,901,Spiral 200,0.5
        ,400,860
        ,700,875
        Tank,1200,800,steel 168.3x4,,,800.5
        Valve,2000,690,,,5
        End,2400,600,,1""",
}
LINKED_MAIN = {"calculation": "pipeline", **STEEP_MAIN}
BLOCKS = {
    "soil_weight": "18 kN/m3",
    "friction_angle": "30 °",
    "blocks": """id,type,count,chainage [m],angle [°],length [m],width [m],height [m],cover [m]
        B1,horizontal-bend,2,900,45,1.2,1,1,0.7""",
}
EVERY_BLOCK = """id,type,pipe,head [m],angle [°],slope [°],second_diameter [mm],held_length [m],\
length [m],width [m],height [m],cover [m]
    A1,horizontal-bend,steel 273x8,400,30,,,,1.5,1.4,1.2,1.1
    A2,convex-bend,steel 273x8,200,12,5,,,1.6,1.4,1.2,0.6
    A3,concave-bend,steel 273x8,300,15,20,,,1.5,1.4,1.2,0.6
    A4,tee,DI 200 C40,90,,,100,,1,0.8,0.8,0.8
    A5,reducer,DI 200 C40,90,,,150,,1,1,1,0.8
    A6,dead-end,DI 100 C40,90,,,,,1,1,1,0.8
    A7,steep-run,steel 273x8,,,22,,100,2,1.2,1,0.6"""
VILLAGE_MAIN = {
    "flow": "6 l/s",
    "source_level": "640 m",
    "roughness": "0.05 mm",
    "catalogue": "pe100",
    "min_bore": "25 mm",
    "profile": """id,chainage [m],ground_level [m],offtake [l/s],required_pressure [m]
        Spring,0,639
        School,600,602,1.5,15
        Fork,1100,590
        End,1700,575""",
}
BRANCH = {
    "branch_point": "Fork",
    "profile": "id,chainage [m],ground_level [m],offtake [l/s]\n,0,590\nHamlet,500,596,1.2",
}
STATION = {
    "pump_count": 2,
    "speed": "2900 rpm",
    "rated_flow": "30 l/s",
    "rated_head": "50 m",
    "rated_efficiency": "76 %",
    "suction_level": "100 m",
    "suction_level_max": "102 m",
}
RISING_MAIN = {
    "end_level": "144 m",
    "lowest_end_level": "142 m",
    "roughness": "0.4 mm",
    "roughness_new": "0.05 mm",
    "profile": """id,chainage [m],level [m],pipe,offtake [l/s]
        Station,0,99,DI 250 C40
        Farm,500,118,,2
        Tank,1000,138""",
}
CLOSURE = {
    "calculation": "transient",
    "network": "pipeline",
    "duration": "40 s",
    "time_step": "0.1 s",
    "grid_check": "no",
    "valves": "id,closure_time [s]\nTank,10\noutlet,10",
}
