"""What a CAD program shows of a DXF: its visible layers, with every block in its place."""

import io
import logging
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.polyline import Polyline
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.xclip import XClip

from centrode.geometry.arrays import turn
from centrode.geometry.errors import DesignError
from centrode.pipelines.reading.dxf_curves import runs_of
from centrode.pipelines.reading.strokes import Affine, Group, Sheet, Stroke, Tally, require_few
from centrode.pipelines.reading.text import decode

_SURVEY_FOOT = 1200e3 / 3937
# Millimetres in each $INSUNITS of the DXF reference.
_UNITS = {
    1: 25.4, 2: 304.8, 3: 1609344.0, 4: 1.0, 5: 10.0, 6: 1e3, 7: 1e6, 8: 25.4e-6, 9: 25.4e-3,
    10: 914.4, 11: 1e-7, 12: 1e-6, 13: 1e-3, 14: 100.0, 15: 1e4, 16: 1e5, 17: 1e12,
    18: 1.495978707e14, 19: 9.4607304725808e18, 20: 3.0856775814914e19,
    21: _SURVEY_FOOT, 22: _SURVEY_FOOT / 12, 23: _SURVEY_FOOT * 3, 24: _SURVEY_FOOT * 5280,
}  # fmt: skip
# These show, and may well be the part, but have no outline that can be read.
_UNREAD = re.compile(r"REGION|BODY|3DSOLID|3DFACE|MESH|MLINE|\w*SURFACE|ACAD_PROXY_ENTITY")
_USUAL_DASHES = ("dash", "dot", "center", "hidden", "phantom", "divide", "border", "acad_iso")


class _Context(NamedTuple):
    """What a block's entities take from its reference. `view` is where x, y and z go on paper."""

    layer: str = "0"
    dashed: bool = False
    view: tuple[complex, ...] = (1, 1j, 0)


def dxf_sheet(data: bytes) -> Sheet:
    """Model space, seen from above; or a layout, if only that has lines."""
    document = _opened(data)
    reader = _Reader(document)
    spaces = (document.layouts.get(name) for name in document.layouts.names_in_taborder())
    groups = (reader.group(space, _Context()) for space in (document.modelspace(), *spaces))
    shown = next((group for group in groups if group.size), Group())
    return Sheet(shown.expanded(), _UNITS.get(document.units), unread=tuple(reader.unread))


def _opened(data: bytes) -> Document:
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    if data.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(data))
    text = decode(data)[0]
    if "SECTION" not in text:
        is_dwg = re.match(r"AC10\d\d", text)
        raise DesignError(
            f"is not a drawing that can be read: it is {'a DWG' if is_dwg else 'of another format'}"
            ". Export it as DXF."
        )
    lines = (line.rstrip(" \t") for line in text.strip().split("\n"))
    return recover.read(io.BytesIO("\n".join(lines).encode() + b"\n"))[0]


class _Reader:
    """Reads each block once for each context, however often it is inserted."""

    def __init__(self, document: Document) -> None:
        self.layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.has_dashes = {
            style.dxf.name.lower(): any(
                tag.code == 49 and tag.value < 0 for tag in style.pattern_tags.tags
            )
            for style in document.linetypes
        }
        self.blocks: dict[str, dict[_Context, Group]] = {}
        self.open_blocks: set[str] = set()
        self.unread: dict[str, None] = {}
        self.tally = Tally()

    def group(self, entities: Iterable[DXFEntity], context: _Context) -> Group:
        """All that shows of these entities."""
        drawn = (e for e in entities if e.dxf.is_supported("invisible") and not e.dxf.invisible)
        return Group(members=tuple(self._entity(entity, context) for entity in drawn))

    def _entity(self, entity: DXFEntity, context: _Context) -> Group:
        name = context.layer if entity.dxf.layer == "0" else entity.dxf.layer
        layer = self.layers.get(name.lower())
        if layer and layer.is_frozen():
            return Group()
        style = entity.dxf.linetype.lower()
        if style == "bylayer" and layer:
            style = layer.dxf.linetype.lower()
        # Some programs name a standard line type without giving its pattern.
        dashed = self.has_dashes.get(style) or style.startswith(_USUAL_DASHES)
        dashed = context.dashed if style == "byblock" else dashed
        if isinstance(entity, Insert):
            # A layer that is only off hides no more of a block than what is on layer 0.
            return self._insert(entity, _Context(name, dashed, context.view))
        if layer and layer.is_off():
            return Group()
        is_mesh = isinstance(entity, Polyline) and not entity.get_mode().endswith("dPolyline")
        if is_mesh or _UNREAD.fullmatch(entity.dxftype()):
            self.unread[f"an entity of type {'MESH' if is_mesh else entity.dxftype()}"] = None
        unplotted = name.lower() == "defpoints" or bool(layer and not layer.dxf.plot)
        aids = {"hatched": entity.dxftype() == "HATCH", "dashed": dashed, "not plotted": unplotted}
        guide = next((aid for aid, holds in aids.items() if holds), "")
        runs = [run @ np.array(context.view) for run in runs_of(entity) if len(run) > 1]
        self.tally.add(sum(map(len, runs)))
        return Group(tuple(Stroke(run, guide) for run in runs), names=(name,))

    def _insert(self, insert: Insert, context: _Context) -> Group:
        view = np.array(context.view)
        x, y, z, origin = np.array(list(insert.matrix44().rows()))[:, :3] @ view
        if abs(z) > 1e-9 * abs(x):  # tilted, so that heights within the block show
            inner, x, y, clip = context._replace(view=(x, y, z)), 1, 1j, None
        else:
            inner, clip = context._replace(view=_Context().view), _clip(insert)
        block = self._block(insert, inner)
        if not block.size:
            return Group()
        dxf, plane = insert.dxf, insert.ocs()
        columns = max(dxf.column_count, 1) if dxf.column_spacing else 1
        rows = max(dxf.row_count, 1) if dxf.row_spacing else 1
        require_few(block.size * rows * columns)
        self.tally.add(rows * columns)
        grid = np.arange(columns) * dxf.column_spacing
        grid = (grid + 1j * np.arange(rows)[:, None] * dxf.row_spacing).ravel()
        on_paper = Affine(plane.ux.xyz @ view, plane.uy.xyz @ view, origin)
        origins = on_paper(grid * turn(np.radians(dxf.rotation))).tolist()
        places = tuple(Affine(x, y, origin) for origin in origins)
        names = (context.layer, dxf.name)
        return Group(members=(block,), places=places, clip=clip, names=names)

    def _block(self, insert: Insert, context: _Context) -> Group:
        block = insert.block()
        # Dimensions and tables keep their pictures in blocks named so.
        if block is None or block.name.upper().startswith(("*D", "*T")):
            return Group()
        name = block.name
        if block.block is not None and block.block.is_xref:
            self.unread[f"a reference to another file ({name!r:.40})"] = None
        if name in self.open_blocks:
            raise DesignError(f"has a block, {name!r:.40}, that holds itself.")
        known = self.blocks.setdefault(name, {})
        if context not in known:
            self.tally.add_reading(len(block), len(known))
            self.open_blocks.add(name)
            known[context] = self.group(block, context)
            self.open_blocks.remove(name)
        return known[context]


def _clip(insert: Insert) -> Group | None:
    clip = XClip(insert)
    if not (clip.has_clipping_path and clip.is_clipping_enabled):
        return None
    corners = [complex(*corner) for corner in clip.get_block_clipping_path().vertices]
    return Group((Stroke(np.array(corners)),))
