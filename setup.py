"""Compiles each module that has a .pxd beside it. Without a C compiler, the same files run."""

import contextlib
import multiprocessing
import os
import shutil
import sys
import tempfile
from pathlib import Path

import greenlet
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

FOLDERS = {"slxpy": "slxpy", "slxpy.layers": "layers"}
ONLY_DECLARATIONS = {"slxpy.extension", "slxpy.kernel.natives"}
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the .pxd alone gives C types, so both speeds check alike
    "auto_pickle": False,
    "nonecheck": True,
}
# A fused multiply-add would round otherwise than Python does.
FLAGS = [] if sys.platform == "win32" else ["-O2", "-g0", "-ffp-contract=off"]
FLAGS += ["-fno-plt"] if sys.platform == "linux" else []
HEADERS = [str(Path(greenlet.__file__).parent)]


def hot_modules():
    for package, folder in FOLDERS.items():
        for declarations in sorted(Path(folder).rglob("*.pxd")):
            name = ".".join([package, *declarations.relative_to(folder).with_suffix("").parts])
            source = declarations.with_suffix(".py")
            if name not in ONLY_DECLARATIONS and source.exists():
                yield Extension(name, [source.as_posix()], HEADERS, extra_compile_args=FLAGS)


class Compile(build_ext):
    def run(self):
        self.parallel = self.parallel or os.cpu_count()
        super().run()

    def build_extensions(self):
        if not self.has_compiler():
            self.warn("no working C compiler: slxpy will run uncompiled, with the same results")
            self.extensions = []  # all or none, since compiled modules share their layouts
            return
        self.translate()
        super().build_extensions()

    def has_compiler(self):
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text("#include <Python.h>\n")
            try:
                self.compiler.compile([str(probe)], output_dir=folder)
            except Exception:
                return False
        return True

    def translate(self):
        """Write the C files, in a copy of the tree as installed: there Cython finds each .pxd."""
        from Cython.Build import cythonize

        stage = Path("build", "stage")
        for package, folder in FOLDERS.items():
            others = shutil.ignore_patterns("__pycache__", "layers.py", "*.so", "*.pyd")
            shutil.copytree(
                folder, stage / package.replace(".", "/"), ignore=others, dirs_exist_ok=True
            )
        sources = [extension.name.replace(".", "/") + ".py" for extension in self.extensions]
        with contextlib.chdir(stage):
            # A worker that is not forked would run this file again.
            workers = self.parallel if multiprocessing.get_start_method() == "fork" else 0
            cythonize(sources, compiler_directives=DIRECTIVES, quiet=True, nthreads=workers)
        for extension, source in zip(self.extensions, sources, strict=True):
            extension.sources = [str((stage / source).with_suffix(".c"))]


class CopySources(build_py):
    def find_package_modules(self, package, folder):
        # Installed, slxpy.layers is a real package, and the checkout's stand-in is not needed.
        modules = super().find_package_modules(package, folder)
        return [module for module in modules if module[:2] != ("slxpy", "layers")]


setup(
    packages=[
        name
        for package, folder in FOLDERS.items()
        for name in (package, *(f"{package}.{inner}" for inner in find_packages(folder)))
    ],
    package_dir=FOLDERS,
    include_package_data=False,
    package_data={"": ["*.pxd", "py.typed", "templates/*", "static/*"]},
    ext_modules=list(hot_modules()),
    cmdclass={"build_ext": Compile, "build_py": CopySources},
)
