"""The notice comes once, before the wait, and only if there is something to compile."""

from concurrent.futures import ThreadPoolExecutor

import numba

from l1lib.cli.compiling import announcing_compilation
from l1lib.solvers.jit import kernel


def double(x):
    return 2 * x


def test_compiling_on_other_threads_is_announced_once_and_beforehand():
    functions, notes = [numba.njit(double) for _ in range(3)], []

    def note(text):
        notes.append((text, sum(len(function.signatures) for function in functions)))

    with announcing_compilation(note), ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda function: function(2), functions)) == [4, 4, 4]
    ((text, compiled),) = notes
    assert "compiling" in text and "once" in text and compiled == 0


def test_loading_from_the_cache_is_silent(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    for expected in 1, 0:
        notes = []
        with announcing_compilation(notes.append):
            assert kernel(double)(2) == 4
        assert len(notes) == expected


def test_nothing_is_said_after_the_block():
    notes = []
    with announcing_compilation(notes.append):
        pass
    assert numba.njit(double)(2) == 4
    assert notes == []
