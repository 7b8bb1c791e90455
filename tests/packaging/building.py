import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.installation import PROJECT


def unpack_wheel(folder):
    [built] = WheelBuilder(str(PROJECT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(built) as archive:
        archive.extractall(folder / "site-packages")
    return folder / "site-packages"
