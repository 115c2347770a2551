"""Small networks that between them use every input."""

LINE = {
    "nodes": """id,type,elevation [m],head [m],demand [l/s]
        Source,reservoir,110,120,
        Valve,junction,0,,
        Outlet,reservoir,0,0,""",
    "pipes": """id,from,to,length [m],diameter [mm],friction_factor,wave_speed [m/s]
        Main,Source,Valve,1200,500,0.02,1200""",
    "valves": """id,from,to,type,diameter [mm],loss_coefficient
        V,Valve,Outlet,throttle,500,960""",
}

TOWN = {
    "default_wave_speed": "1000 m/s",
    "min_pressure": "15 m",
    "max_pressure": "90 m",
    "min_velocity": "0.05 m/s",
    "max_velocity": "2 m/s",
    "pattern_step": "6 h",
    "nodes": """id,type,elevation [m],head [m],demand [l/s],pattern,emitter [l/s],x [m],y [m],required_pressure [m]
        Well,reservoir,8,10,,,,0,0,
        A,junction,10,,,,,50,0,
        B,junction,25,,12,Day,,600,100,20
        C,junction,20,,8,Day,0.2,700,-300,
        Tower,tank,60,62,,,,1200,0,""",
    "pipes": "id,from,to,length [m],diameter [mm],roughness [mm],loss_coefficient,status,"
    """material,wall_thickness [mm],rating [bar],allowable_stress [MPa]
        P1,A,B,560,200,0.5,4,check-valve,steel,6,16,177
        P2,B,C,410,150,0.5,,,pe100,14,10,
        P3,B,Tower,610,150,0.5,,,,,,
        P4,A,C,720,100,0.5,,,,,,""",
    "pumps": """id,from,to,curve,npsh_required [m]
        Pump,Well,A,K,3""",
    "curves": """curve,flow [l/s],head [m]
        K,0,75
        K,30,60
        K,50,35""",
    "tanks": """node,min_level [m],max_level [m],diameter [m]
        Tower,0.3,5,12""",
    "demands": """node,demand [l/s],pattern
        B,2,Day""",
    "patterns": "pattern,factor\nDay,0.5\nDay,1.4\nDay,1.1\nDay,1",
    "controls": """link,status,when,node,level [m]
        Pump,closed,above,Tower,4.5
        Pump,open,below,Tower,1.5""",
    "routes": "id,from,to,via\nRising main,Well,Tower,B",
}

DEVICES = {
    "friction_law": "hazen-williams",
    "demand_model": "pressure-driven",
    "report_rows": 100,
    "nodes": """id,type,elevation [m],head [m],demand [l/s]
        Lake,reservoir,0,5,
        A,junction,0,,
        B,junction,5,,
        C,junction,0,,5
        D,junction,0,,5
        Basin,tank,30,32,""",
    "pipes": """id,from,to,length [m],diameter [mm],hazen_williams_coefficient,status,leak_area [mm2/m]
        P1,A,B,500,200,120,,0.01
        P2,C,D,300,100,120,closed,""",
    "pumps": """id,from,to,rated_flow [l/s],rated_head [m],power [kW],pattern
        First,Lake,A,20,45,,Speed
        Second,Lake,A,,,5,""",
    "valves": "id,from,to,type,diameter [mm],loss_coefficient,set_pressure [m],"
    """set_flow [l/s],opening [%],curve,status,open_loss
        V1,B,C,reducing,100,,25,,,,,
        V2,B,Basin,flow-control,150,,,10,,,,
        V3,B,D,positional,100,2,,,50,Globe,,
        V4,A,D,throttle,100,50,,,,,closed,1
        V5,A,Basin,sustaining,50,,80,,,,,""",
    "valve_curves": "curve,opening [%],capacity [%]\nGlobe,0,0\nGlobe,50,20\nGlobe,100,100",
    "tanks": "node,max_level [m],min_volume [m3],volume_curve,when_full\nBasin,4,0,Shape,spills",
    "volume_curves": "curve,level [m],volume [m3]\nShape,0,0\nShape,4,900",
    "patterns": "pattern,factor\nSpeed,1\nSpeed,0.9",
    "controls": "link,head [m],when,time [h],enabled\nV1,20,clock,22,yes",
    "rules": """rule,clause,element,attribute,relation,status,head [m],enabled
        Full,if,Basin,level,above,,3.5,yes
        Full,then,V2,,,closed,,""",
}

_TUNNEL = {
    "friction_law": "manning",
    "default_rating": "6 bar",
    "max_velocity": "3 m/s",
    "nodes": """id,type,elevation [m],head [m],min_head [m],max_head [m]
        Upper,reservoir,90,100,98,102
        Lower,reservoir,85,95,,""",
    "pipes": "id,from,to,length [m],diameter [mm],manning_coefficient\nTunnel,Upper,Lower,3000,2500,0.014",
}

VILLAGE = {
    "nodes": """id,type,elevation [m],head [m],demand [l/s]
        Tank,reservoir,58,60,
        Square,junction,20,,4
        School,junction,25,,1""",
    "pipes": """id,from,to,length [m],pipe,diameter [mm],roughness [mm]
        Main,Tank,Square,800,PE100 110 PN10,,
        Lane,Square,School,200,,50,0.1""",
}

SPECIMENS = (TOWN, LINE, DEVICES, _TUNNEL, VILLAGE)
