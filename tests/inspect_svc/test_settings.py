from pathlib import Path

import pytest

from inspect_svc.settings import load_settings
from tolerances import InputError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_file_is_read_as_notepad_saves_it(tmp_path, encoding):
    lines = [
        "# Año",
        "",
        'GEARQC_ALLOWED_HOSTS = "a\\new"',
        "gearqc_tls=1",
        "GEARQC_LISTEN=[::1]:81",
        "GEARQC_CA_FILE=ca.pem",
        "GEARQC_PUBLIC_URL=",
    ]
    (tmp_path / "settings.txt").write_bytes("\r\n".join(lines).encode(encoding))
    found = load_settings(tmp_path)
    assert (found.allowed_hosts, found.tls, found.ca_file) == ("a\\new", True, tmp_path / "ca.pem")
    assert [found.address("server"), found.address("server", "0.0.0.0", 0)] == [("::1", 81), ("0.0.0.0", 0)]


def test_an_option_wins_over_the_environment_and_that_over_the_file(tmp_path, monkeypatch):
    (tmp_path / "settings.txt").write_text("GEARQC_BACKUP_TO=file")
    monkeypatch.setenv("GEARQC_DATA", str(tmp_path))
    assert load_settings().backup_to == tmp_path / "file"
    monkeypatch.setenv("GEARQC_BACKUP_TO", "environment")
    assert load_settings().backup_to == Path("environment")
    assert load_settings(backup_to="option").backup_to == Path("option")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("GEARQC_BAKUP_TO=x", "line 1.*mean GEARQC_BACKUP_TO="),
        ("tls", "line 1"),
        ("GEARQC_LISTEN=8000", "0.0.0.0:8000"),
        ("GEARQC_TLS=si", "tls"),
    ],
)
def test_a_mistyped_line_is_refused_and_not_ignored(tmp_path, line, said):
    (tmp_path / "settings.txt").write_text(line)
    with pytest.raises(InputError, match=said):
        load_settings(tmp_path)
