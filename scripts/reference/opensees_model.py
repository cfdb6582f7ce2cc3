"""Build a verification model in OpenSeesPy. Only the keys that those models use are read."""

from collections.abc import Sequence
from itertools import count

import numpy as np
import openseespy.opensees as ops
from verification.running import FREEDOMS, Array, Model

# A hinge that is an element of its own is this many times as stiff as 6EI/l.
STIFF = 1e4
# Offsets of the tags of links, and of hinges: two for each member.
GROUND, HINGE = 1000, 2000


class Structure:
    def __init__(self, model: Model) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.model, self.tags = model, count(10_000)
        self.places = {node["id"]: np.array([node[k] for k in "xyz"], float) for node in model["nodes"]}
        self.held = ["uy", "rx", "rz"] if "plane" in model else []
        self.hinges_apart = model["stages"][-1].get("damping", {}).get("basis") == "elastic"
        supports = {row["node"]: row["fix"] for row in model["supports"]}
        for node, place in self.places.items():
            fix = supports.get(node, "")
            self.node(node, place, FREEDOMS if fix == "all" else fix.split())
            mass = sum(row["m"] for row in model.get("masses", []) if row["node"] == node)
            ops.mass(node, *[float(mass)] * 3, 0.0, 0.0, 0.0)
        for floor in model.get("diaphragms", []):
            ops.rigidDiaphragm(3, floor["master"], *floor["nodes"])
        for member in model["members"]:
            self.member(member)
        for link in model.get("links", []):
            device = model["devices"][link["device"]]
            (self.bearing if "isolator" in device else self.brace)(link, device)

    def node(self, tag: int, place: Array, fixed: Sequence[str]) -> int:
        ops.node(tag, *place.tolist())
        if fixed or self.held:
            ops.fix(tag, *[int(freedom in [*fixed, *self.held]) for freedom in FREEDOMS])
        return tag

    def material(self, name: str, *arguments: float) -> int:
        ops.uniaxialMaterial(name, tag := next(self.tags), *arguments)
        return tag

    def law(self, law: Model | None, stiffness: float) -> int:
        if law is None:
            return self.material("Elastic", stiffness)
        strength, ratio = float(law["yield"]), law["ratio"]
        if law["law"] == "bilinear":
            return self.material("Steel01", strength, stiffness, ratio)
        corners = [strength, strength / stiffness, strength * (1 + 999 * ratio), 1000 * strength / stiffness]
        return self.material(
            "Hysteretic", *corners, *[-c for c in corners], 1.0, 1.0, 0.0, 0.0, law["unloading"]
        )

    def member(self, member: Model) -> None:
        chord = self.places[member["j"]] - self.places[member["i"]]
        whole, zones = float(np.linalg.norm(chord)), [member.get(f"rigid_{end}", 0.0) for end in "ij"]
        axis, clear = chord / whole, whole - sum(zones)
        local_z = [1.0, 0.0, 0.0] if abs(axis[2]) > 0.99 else [0.0, 0.0, 1.0]
        offsets = ["-jntOffset", *(zones[0] * axis), *(-zones[1] * axis)] if any(zones) else []
        kind = "PDelta" if self.model.get("geometry") == "p-delta" else "Linear"
        ops.geomTransf(kind, transform := next(self.tags), *local_z, *offsets)
        # Stretching and twisting act over the whole length.
        section = dict(self.model["sections"][member["section"]])
        section.update(A=section["A"] * clear / whole, J=section["J"] * clear / whole)
        springs = self.model["hinges"].get(member.get("hinges"), {})
        if self.hinges_apart:
            reference, first = 6 * section["E"] * section["Iy"] / clear, HINGE + 2 * member["id"]
            ends = [
                self.hinge(first + k, member[end], springs["my"], reference) for k, end in enumerate("ij")
            ]
            properties = [section[key] for key in ("A", "E", "G", "J", "Iy", "Iz")]
            ops.element("elasticBeamColumn", member["id"], *ends, *properties, transform)
        else:
            rule = self.simpson(section, springs, clear)
            ops.element("forceBeamColumn", member["id"], member["i"], member["j"], transform, rule)

    def simpson(self, section: Model, springs: Model, length: float) -> int:
        """Simpson's rule gives each end section the length l/6, so its slope EI is a spring of 6EI/l.

        A shear spring sits in the middle; negative flexibility at the ends cancels its elastic part.
        """
        young, tags = section["E"], []
        shear = 12 * young * section["Iy"] / length**3
        for at_end in (True, False):
            laws = springs if at_end else {}
            parts = [
                self.law(None, young * section["A"]),
                "P",
                self.law(None, section["G"] * section["J"]),
                "T",
            ]
            parts += [self.law(laws.get("my"), young * section["Iy"]), "My"]
            parts += [self.law(laws.get("mz"), young * section["Iz"]), "Mz"]
            if "vz" in springs:
                law, share = (None, -1 / 3) if at_end else (springs["vz"], 2 / 3)
                parts += [self.law(law, shear * share * length), "Vz"]
            tags.append(next(self.tags))
            ops.section("Aggregator", tags[-1], *parts)
        points = [tags[0], tags[1], tags[0], 0.0, 0.5, 1.0, 1 / 6, 2 / 3, 1 / 6]
        ops.beamIntegration("UserDefined", rule := next(self.tags), 3, *points)
        return rule

    def hinge(self, tag: int, node: int, law: Model, reference: float) -> int:
        """An undamped, nearly rigid-plastic spring from a node of a plane frame to a new node."""
        inner = self.node(next(self.tags), self.places[node], [])
        hardening = law["ratio"] / (1 - law["ratio"])
        spring = self.law({**law, "ratio": hardening / (hardening + STIFF)}, STIFF * reference)
        tie = self.law(None, 1e11)
        ops.element("zeroLength", tag, node, inner, "-mat", tie, tie, spring, "-dir", 1, 3, 5)
        return inner

    def brace(self, link: Model, device: Model) -> None:
        part, options = device["ux"], []
        match part:
            case {"law": "viscous", "stiffness": stiffness, "damping": damping}:
                tag = self.material("ViscousDamper", stiffness, float(damping), part.get("exponent", 1.0))
            case {"law": "viscous", "damping": damping}:
                tag = self.material("Viscous", float(damping), 1.0)
            case {"law": "oil"}:
                keys = ("stiffness", "damping", "relief", "ratio")
                tag = self.material("BilinearOilDamper", *[float(part[key]) for key in keys])
            case {"law": "gap", "stiffness": stiffness}:
                sides = [(1e9, part["tension"]), (-1e9, -part["compression"])]
                tag = self.material(
                    "Parallel", *[self.material("ElasticPPGap", stiffness, *s) for s in sides]
                )
            case _:
                tag, options = self.law(part, part["stiffness"]), ["-doRayleigh"]
        ends = [GROUND + link["id"], link["i"], link["j"]]
        ops.element("twoNodeLink", *ends, "-mat", tag, "-dir", 1, "-orient", 0.0, 1.0, 0.0, *options)

    def bearing(self, link: Model, device: Model) -> None:
        part, tag = device["isolator"], GROUND + link["id"]
        self.node(tag, self.places[link["j"]], FREEDOMS)
        if part["law"] == "lead-rubber":
            name, axial = "elastomericBearingPlasticity", device["ux"]
            keys = [float(part["stiffness"]), part["yield"] * (1 - part["ratio"]), part["ratio"], 0.0, 2.0]
        else:
            ops.frictionModel("Coulomb", tag, part["friction"])
            name, axial, keys = (
                "singleFPBearing",
                part["axial_stiffness"],
                [tag, part["radius"], part["stiffness"]],
            )
        spring = self.law(None, axial)
        others = ["-P", spring, "-T", spring, "-My", spring, "-Mz", spring]
        # The axes of honegumi's vertical link: x is up and y is -Y.
        ops.element(name, tag, tag, link["j"], *keys, *others, "-orient", 0.0, 0.0, 1.0, 0.0, -1.0, 0.0)
