from centrode.pipelines.design.base import Design as BeltDrive
