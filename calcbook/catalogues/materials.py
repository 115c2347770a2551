"""Elastic properties of pipe walls."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from calcbook.core import Expr, Table, lookup
from calcbook.core.catalogue import load_catalogue


@cache
def materials() -> Table:
    return load_catalogue(
        Path(__file__).parent / "materials.csv",
        "Wall materials",
        "Usual values near 20 °C, within the ranges collected by F. Maho (2021). The surge modulus of PE100 is based "
        "on laboratory wave speeds from a secondary source. The maker's figures have priority.",
        {
            "material": ("", "Wall material"),
            "elastic_modulus": ("E_cat", "Elastic modulus"),
            "surge_modulus": ("E_s,cat", "Elastic modulus under surge"),
            "poisson_ratio": ("ν_cat", "Poisson's ratio"),
            "slowest": ("a_low", "Lowest usual wave speed"),
            "fastest": ("a_high", "Highest usual wave speed"),
        },
    )


def material_names() -> list[str]:
    return list(materials()["material"].stored)


def of_material(material: Expr, key: str) -> Expr:
    return lookup(materials()[key], materials()["material"].equals(material))


@cache
def roughnesses() -> Table:
    """For the materials of the pipe catalogue, under each friction law."""
    return load_catalogue(
        Path(__file__).parent / "roughness.csv",
        "Roughness in service",
        "Usual design values for pipes that carry clean water, with their joints: steel without a lining, and ductile "
        "iron with a lining. They are not confirmed by a source. Old or encrusted pipes are much rougher.",
        {
            "material": ("", "Wall material"),
            "roughness": ("k_cat", "Roughness"),
            "hazen_williams_coefficient": ("C_cat", "Hazen–Williams coefficient"),
            "manning_coefficient": ("n_M,cat", "Manning's coefficient"),
        },
    )


def usual_roughness(material: Expr, key: str) -> Expr:
    return lookup(roughnesses()[key], roughnesses()["material"].equals(material))
