"""Run a script inside an earlier release, taken from git's history."""

import io
import subprocess
import sys
import tarfile

import pytest

from tests.support.reference import ROOT

COMMITS = {"1.0.0": "0a02f01", "1.1.0": "9b2c286"}


def run_in_release(release, folder, script, *arguments):
    archive = subprocess.run(["git", "archive", COMMITS[release]], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy has no git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as source:
        source.extractall(folder, filter="data")
    ran = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=folder, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stdout
