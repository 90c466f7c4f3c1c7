"""Getting the model. The hub's download is replaced, so nothing here uses the network."""

import hashlib
import os
from types import SimpleNamespace

import huggingface_hub
import pytest
from huggingface_hub import constants

from plotkit.draw.sitters import weights
from plotkit.draw.sitters.weights import NoModelError, has_model, locate_model

SOUND = b"the model"


@pytest.fixture
def hub(tmp_path, monkeypatch):
    """A hub that gives `hub.serves`, or raises it, and keeps one file in its cache."""
    hub = SimpleNamespace(serves=SOUND, calls=[], file=tmp_path / "model.safetensors")

    def download(*_, **options):
        hub.calls.append(options | {"telemetry": not constants.HF_HUB_DISABLE_TELEMETRY})
        if isinstance(hub.serves, Exception):
            raise hub.serves
        hub.file.write_bytes(hub.serves)
        return str(hub.file)

    def find(*_, **__):
        return str(hub.file) if hub.file.exists() else None

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", download)
    monkeypatch.setattr(huggingface_hub, "try_to_load_from_cache", find)
    monkeypatch.setattr(constants, "HF_HUB_DISABLE_TELEMETRY", False)
    monkeypatch.setattr(weights, "_CHECKSUM", hashlib.sha256(SOUND).hexdigest())
    monkeypatch.setattr(weights, "_locate_file", weights._locate_file.__wrapped__)
    monkeypatch.setattr(os, "environ", {})
    return hub


def test_the_model_is_downloaded_once_with_no_token_or_telemetry(hub):
    assert not has_model()
    assert locate_model() == locate_model() == hub.file
    (call,) = hub.calls
    assert call["token"] is call["telemetry"] is constants.HF_HUB_DISABLE_TELEMETRY is False
    assert has_model()


def test_a_damaged_copy_is_replaced(hub):
    hub.file.write_bytes(SOUND[:4])
    assert locate_model().read_bytes() == SOUND


@pytest.mark.parametrize(
    ("serves", "words"),
    [
        (ConnectionError(), "could not be downloaded"),
        (OSError(28, "No space left", "blob"), "could not be saved .No space left"),
        (b"a login page", "arrived damaged"),
    ],
)
def test_a_failed_download_says_why_leaves_nothing_and_is_not_repeated(hub, serves, words):
    hub.serves = serves
    for _ in range(2):
        with pytest.raises(NoModelError, match=f"{words}.*PLOTKIT_MODEL_DIR"):
            locate_model()
    assert len(hub.calls) == 1
    assert not hub.file.exists()


def test_the_users_folder_is_checked_and_left_alone(hub):
    os.environ["PLOTKIT_MODEL_DIR"] = str(hub.file.parent)
    with pytest.raises(NoModelError, match="is not in"):
        locate_model()
    hub.file.write_bytes(b"another model")
    with pytest.raises(NoModelError, match="is damaged"):
        locate_model()
    assert hub.file.read_bytes() == b"another model"
    hub.file.write_bytes(SOUND)
    assert locate_model() == hub.file
    assert not hub.calls
