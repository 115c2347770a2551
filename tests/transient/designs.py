"""Small systems whose surges are known by hand, and ways of reading a transient's results."""

import math

from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.document import calculation_document
from calcbook.core.run import Run

G = 9.81
AREA = math.pi * 0.4**2 / 4
IMPEDANCE = 1000 / (G * AREA)
JOUKOWSKY = 1000 / G  # for 1 m/s


def smooth_line(head=120, velocity=1.0):
    """A level pipe without friction, which a wave crosses in 1 s, from a reservoir to a valve."""
    return {
        "calculation": "network",
        "density": 1000,
        "nodes": f"id,type,elevation,head\nR,reservoir,0,{head}\nN,junction,0,\nO,reservoir,0,0",
        "pipes": "id,from,to,length,diameter [m],friction_factor,wave_speed\nP,R,N,1000,0.4,0,1000",
        "valves": f"id,from,to,diameter [m],loss_coefficient\nV,N,O,0.4,{2 * G * head / velocity**2}",
    }


def slam(head=120, velocity=1.0, **inputs):
    """The valve of the smooth line shuts at once."""
    return {"network": smooth_line(head, velocity), "time_step": 0.1, "valves": "id,closure_time\nV,0", **inputs}


def lost_supply(flow, head=60, friction=0, **inputs):
    """The same pipe is fed at N, and that flow stops at once."""
    network = {
        "calculation": "network",
        "density": 1000,
        "nodes": f"id,type,elevation,head,demand [m3/s]\nN,junction,0,,{-flow}\nR,reservoir,0,{head},",
        "pipes": f"id,from,to,length,diameter [m],friction_factor,wave_speed\nP,N,R,1000,0.4,{friction},1000",
    }
    return {"network": network, "time_step": 0.1, "events": "element,time,setting\nN,0,1\nN,0,0", **inputs}


def judged(**inputs):
    """A transient's part of the JSON file, without the search for cures."""
    results = Run(specimen_project("transient", inputs), trusted=True).results()
    return calculation_document(results.calculations[SPECIMEN_TAB])


def row(calculation, table, name):
    return next(each for each in calculation["tables"][table] if name in (each.get("id"), each.get("node")))


def warns(calculation, words):
    return any(words in warning for warning in calculation["warnings"])
