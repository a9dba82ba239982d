"""For pip: CMake builds the C library and its worker, which join the package with the cases."""
import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).absolute().parent
VERSION = re.findall(r'define FSI_VERSION "(.*)"', (ROOT / "shared/version.h").read_text())[0]
LIBRARY = "libfsirom.so." + VERSION.split(".")[0]


class BuildLibrary(build_ext):
    def run(self) -> None:
        folder, package = Path(self.build_temp), Path(self.build_lib) / "fsirom"
        subprocess.run(["cmake", "-S", ROOT, "-B", folder, "-DFSIROM_MPI=OFF",
                        "-DFSIROM_INSTALL=OFF"], check=True)
        subprocess.run(["cmake", "--build", folder, "--target", "fsirom_library", "-j",
                        str(os.cpu_count() or 1)], check=True)
        package.mkdir(parents=True, exist_ok=True)
        for name in (LIBRARY, "fsirom-worker"):
            shutil.copy(folder / name, package)
        shutil.copytree(ROOT / "cases", package / "cases", dirs_exist_ok=True)


setup(version=VERSION, packages=["fsirom"], package_dir={"": "api/python"},
      package_data={"fsirom": ["py.typed"]},
      ext_modules=[Extension("fsirom.libfsirom", [])],  # marks the wheel as one platform's
      cmdclass={"build_ext": BuildLibrary}, options={"build": {"build_base": "build-pip"}})
