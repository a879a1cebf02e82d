"""The kinds of design, by the name that a design file gives them."""

from centrode.pipelines.belts.design import BeltDrive
from centrode.pipelines.cams.design import Cam
from centrode.pipelines.design.base import Design
from centrode.pipelines.gears.design import GearTrain
from centrode.pipelines.linkages.design import Batten
from centrode.pipelines.sinkers.design import SinkerWheel

KINDS: dict[str, type[Design]] = {
    "gear-train": GearTrain,
    "belt-drive": BeltDrive,
    "batten": Batten,
    "cam": Cam,
    "sinker-wheel": SinkerWheel,
}
FOLDERS = dict(zip(KINDS, ("gears", "belts", "linkages", "cams", "sinkers"), strict=True))
