"""The image's kernels use AVX2 wherever it exists, and nowhere else."""

import os
from collections import defaultdict

import llvmlite.binding
import pytest

from app.cpu_level import choose_cpu_level, level_for


class Modern(defaultdict):
    def get(self, name):
        return self[name]


def test_one_missing_feature_means_generic_code():
    assert level_for(Modern(lambda: True)) == "x86-64-v3"
    assert level_for(Modern(lambda: True, fma=False)) == "generic"
    assert level_for({"neon": True}) == "generic"


@pytest.mark.parametrize(
    ("given", "added"),
    [
        ({}, {}),
        ({"FRESHSHELF_KERNELS": "native"}, {}),
        ({"FRESHSHELF_KERNELS": "portable", "NUMBA_CPU_NAME": "znver4"}, {}),
        (
            {"FRESHSHELF_KERNELS": "portable"},
            {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""},
        ),
    ],
)
def test_only_portable_kernels_are_told_a_level(monkeypatch, given, added):
    monkeypatch.setattr(llvmlite.binding, "get_host_cpu_features", lambda: Modern(lambda: True))
    monkeypatch.setattr(os, "environ", dict(given))
    choose_cpu_level()
    assert os.environ == given | added
