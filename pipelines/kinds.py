"""The kinds of design, by the name that a design file gives them."""

from centrode.pipelines.design.base import Design
from centrode.pipelines.design.batten import Batten
from centrode.pipelines.design.belt import BeltDrive
from centrode.pipelines.design.cam import Cam
from centrode.pipelines.design.gears import GearTrain
from centrode.pipelines.design.sinker import SinkerWheel

# Each is built by the module of `centrode.pipelines` that has its name, with _ for -.
KINDS: dict[str, type[Design]] = {
    "gear-train": GearTrain,
    "belt-drive": BeltDrive,
    "batten": Batten,
    "cam": Cam,
    "sinker-wheel": SinkerWheel,
}
