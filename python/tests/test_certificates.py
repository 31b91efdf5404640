"""Writing certificates and checking them."""

import io
import pickle

import pytest

import subsum

ITEMS = [3, 5, 9]


@pytest.mark.parametrize("test", ["fingerprint", "windows"])
@pytest.mark.parametrize(
    ("items", "mod"), [(ITEMS, 11), (["0.5", 2], None), ([(1, 0), (1, 3)], (4, 6))]
)
def test_all_sums(tmp_path, items, mod, test):
    path = tmp_path / "proof"
    sums = subsum.sums(items, mod=mod, certificate=path)
    proof = subsum.check(path, items, test=test)
    assert (proof.count, proof.target) == (len(sums), None)
    assert proof.error_bound < 1e-12
    assert pickle.loads(pickle.dumps(proof)) == proof
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("target", "indices"), [(4, None), (8, [0, 1])])
def test_a_target(target, indices):
    file = io.BytesIO()
    subsum.find(ITEMS, target, mod=11, certificate=file)
    file.seek(0)
    proof = subsum.check(file, ITEMS, mod=11, target=target)
    assert (proof.target, proof.indices) == (target, indices)


def test_what_does_not_hold_is_rejected():
    file = io.BytesIO()
    subsum.find(ITEMS, 4, mod=11, certificate=file)
    honest = file.getvalue()
    for keywords in [{"mod": 12}, {"target": 2}, {"counts": [1, 1, 2]}]:
        with pytest.raises(subsum.Rejected):
            subsum.check(honest, ITEMS, **keywords)
    for length in range(len(honest)):
        with pytest.raises(subsum.Rejected):
            subsum.check(honest[:length], [(1, 2)])


def test_a_failure_keeps_the_old_file(tmp_path, hopeless):
    path = tmp_path / "proof"
    path.write_bytes(b"old")
    with pytest.warns(subsum.CertificateWarning, match="closest"):
        assert subsum.find(ITEMS, 4, closest="below", certificate=path).sum == 3
    with pytest.raises(subsum.LimitReached):
        subsum.find(*hopeless, certificate=path, time_limit=0.05)
    with pytest.raises(subsum.Unsupported):
        subsum.sums([2**100, 1], certificate=path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


def test_a_file_raises_its_own_exception():
    class Full(io.BytesIO):
        def write(self, _):
            raise OSError("no space left")

    with pytest.raises(OSError, match="no space left"):
        subsum.sums(ITEMS, mod=11, certificate=Full())
    assert len(subsum.sums(ITEMS, mod=10)) == 8
