"""The depth, the volume and the overflow of each break-pressure tank."""

from __future__ import annotations

from calcbook.core import PI, Rows, Sheet, Variable, largest, maximum, sqrt, where
from calcbook.methods._layout import quote
from calcbook.methods.supply.pipeline._statics import within_reach
from calcbook.methods.supply.pipeline.line import Line

_ENTRY_HEADS = 1.56  # velocity heads over the outlet, as in Peruvian practice
_FLATTEST_LAW = 1.75  # the loss in a smooth pipe grows with this power of the flow, and in any other pipe faster
_WEIR, _ORIFICE = 0.38, 0.6  # discharge coefficients of the rim and of the mouth of an upright pipe


def size_tanks(sheet: Sheet, line: Line) -> None:
    profile = line.profile
    at = [row for row, is_tank in enumerate(sheet.read_column(profile["is_tank"])) if is_tank]
    if not at:
        return
    sheet.section("Break-pressure tanks")
    retention = sheet.input(
        "tank_retention", "t_r", "Time that the water stays in a tank", "min", default=5, above=0, usual=(1, 60),
        help="The default is unconfirmed.",
    )  # fmt: skip
    silt = sheet.input("tank_silt_depth", "h_s", "Depth for silt under the outlet", "m", default=0.1, at_least=0)
    cover = sheet.input("tank_cover", "h_c,min", "Minimum water over the outlet", "m", default=0.4, above=0)
    free = sheet.input("tank_headroom", "h_f", "Freeboard", "m", default=0.4, above=0)

    rows, g = sheet.result_table("tanks", "Break-pressure tanks", len(at)), line.water.g
    rows.named_by(rows.step("point", "", "Point", rows.each([profile.table.row_name(row) for row in at])))
    level = rows.step("water_level", "H_t", "Water level", rows.at(profile["tank_level"], at, "i"), "m", decimals=2)
    arriving = rows.at(profile["flow"], [row - 1 for row in at], "i") if line.has_legs else line.flow
    flow = rows.step("flow", "Q_t", "Flow that enters", arriving, "l/s")
    velocity = rows.step("velocity", "v_o", "Velocity in the outlet", rows.at(profile["velocity"], at, "i"), "m/s")
    quote(level, flow, velocity)
    head = rows.step("outlet_head", "h_o", "Head to enter the outlet", _ENTRY_HEADS * velocity**2 / (2 * g), "m")
    depth = rows.step("depth", "H_b", "Depth of the tank", silt + maximum(head, cover) + free, "m", decimals=2)
    volume = rows.step("volume", "V_b", "Volume of water", flow * retention, "m3", decimals=2)
    outlet = rows.step(
        "outlet_level", "z_o", "Maximum level of the outlet", level - maximum(head, cover), "m", decimals=2
    )
    rows.note(
        "The pipe at {rows} lies higher than the maximum level of the tank's outlet. Lay the pipe deeper there, or it "
        "will draw air.",
        when=rows.at(profile["level"], at, "i") > outlet, main=True,
    )  # fmt: skip
    area = rows.step("area", "A_b", "Water surface", volume / maximum(head, cover), "m2", decimals=1)
    overflow = _overflow(line, rows, at, free)
    most = [
        sheet.step(key, symbol, description, largest(column), column.unit.name, decimals=column.decimals)
        for key, symbol, description, column in (
            ("tank_volume", "V_b,max", "Maximum volume of a tank", volume),
            ("tank_area", "A_b,max", "Maximum water surface of a tank", area),
            ("tank_depth", "H_b,max", "Maximum depth of a tank", depth),
            ("tank_overflow", "D_ov,max", "Maximum bore of an overflow", overflow),
        )
    ]
    quote(*most)


def adopt_tanks(sheet: Sheet) -> None:
    if "tanks" in sheet.calculation.tables:
        sheet.adopt(
            "Break-pressure tanks", "Each with {volume} of water on {area}, {depth} deep, and an overflow of {bore}",
            volume=sheet["tank_volume"], area=sheet["tank_area"], depth=sheet["tank_depth"],
            bore=sheet["tank_overflow"],
        )  # fmt: skip


def _overflow(line: Line, rows: Rows, at: list[int], freeboard: Variable) -> Variable:
    """An upright pipe that spills all that the reach can carry, within half the freeboard."""
    profile, g = line.profile, line.water.g
    at_inflow = profile["head_loss"] * ((line.flow / profile["flow"]) ** _FLATTEST_LAW if line.has_legs else 1)
    profile.step("loss_at_inflow", "", "Head loss", at_inflow, "m", hidden=True)
    lost = rows.at(within_reach(line, "reach_loss", "loss_at_inflow", "m"), at, "i")
    lost = rows.step("reach_loss", "h_L,0", "Loss of the reach with all the flow of the line", lost, "m")
    fall = maximum(rows.at(profile["static_head"], [row - 1 for row in at], "i") - rows["water_level"], 0)
    fall = rows.step("fall", "ΔH", "Static head at the inlet", fall, "m")
    quote(lost, fall)
    most = where(lost > 0, maximum(line.flow * (fall / lost) ** (1 / _FLATTEST_LAW), rows["flow"]), rows["flow"])
    most = rows.step("open_flow", "Q_ov", "Inflow if the valve stays open", most, "l/s")
    jet = sqrt(g * freeboard)
    over_rim, through_mouth = most / (_WEIR * PI * jet * freeboard / 2), sqrt(4 * most / (_ORIFICE * PI * jet))
    return rows.step("overflow", "D_ov", "Bore of the overflow", maximum(over_rim, through_mouth), "mm", decimals=0)
