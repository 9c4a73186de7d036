"""Errors, callbacks, threads and memory."""

import gc
import pickle
import signal
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import greenlet  # type: ignore[import-untyped]
import lambdac
import pytest

SOURCE = """
    var count = 0;
    var kept = λ(n: Nat). n;
    pub let next (pause: Unit -> Unit) = { let before = count; pause (); count <- before + 1; count };
    pub let twice f (n: Nat) = f (f n);
    pub let combine f (xs: List Nat) : Nat = fold f 0 xs;
    pub let adder (n: Nat) = { let start = n; λmore. start + more };
    pub let keep f = kept <- f;
    pub let price (item: {price: Nat}) = item.price;
    pub let forever (started: Unit -> Unit) = { started (); while true () };
    pub let greet name = print ("hello, " ++ name);
"""


@pytest.fixture
def rules() -> lambdac.Module:
    return lambdac.loads(SOURCE)


def test_a_program_with_errors_raises_check_error(tmp_path: Path) -> None:
    (tmp_path / "main.lambda").write_text('import "other.lambda" as other')
    (tmp_path / "other.lambda").write_text("\npub let x = y")
    with pytest.raises(lambdac.CheckError, match="`y` is not defined") as caught:
        lambdac.load(tmp_path / "main.lambda")
    [found] = pickle.loads(pickle.dumps(caught.value)).diagnostics
    assert (found.code, Path(found.file).name, found.line, found.column) == ("E0201", "other.lambda", 2, 13)
    with pytest.raises(lambdac.CheckError, match="no such file"):
        lambdac.load(tmp_path / "none.lambda")


def test_a_failure_or_a_limit_raises_run_error() -> None:
    text = "pub let share n = 10 / n; pub let count n = length (reverse (map show (range 0 n)))"
    few_steps, little_memory = lambdac.loads(text, max_steps=1000), lambdac.loads(text, max_memory_mib=1)
    calls = [(few_steps.share, 0, "E0701"), (few_steps.count, 10**4, "E0704"), (little_memory.count, 10**7, "E0705")]
    for function, argument, code in calls:
        with pytest.raises(lambdac.RunError) as caught:
            function(argument)
        assert caught.value.code == code and function(2) in (2, 5)
    with pytest.raises(lambdac.RunError, match="at the top"):
        lambdac.loads('let x : Nat = fail "at the top"')


def test_functions_cross_both_ways(rules: lambdac.Module, capsys: pytest.CaptureFixture[str]) -> None:
    assert rules.combine(lambda a: lambda b: 10 * a + b, [1, 2, 3]) == 123
    assert rules.twice(rules.adder(5), 1) == rules.twice(lambdac.loads(SOURCE).adder(5), 1) == 11
    assert rules.twice(lambda n: rules.twice(rules.adder(n), n), 1) == 9
    with pytest.raises(TypeError, match=r"twice: argument 1 \(f\) returns a value that must be a whole number"):
        rules.twice(str, 1)
    with pytest.raises(TypeError, match="twice takes 2 arguments, but is given 1"):
        rules.twice(str)
    rules.greet("you")
    assert capsys.readouterr().out == "hello, you\n"


def test_an_exception_passes_through(rules: lambdac.Module) -> None:
    own = KeyError("own")

    def refuse(_: object) -> int:
        raise own

    def again(n: int) -> Any:
        return rules.twice(again, n)

    with pytest.raises(KeyError) as caught:
        rules.twice(lambda n: rules.twice(refuse, n), 1)
    assert caught.value is own
    with pytest.raises(KeyError):
        rules.price(type("Item", (), {"price": property(refuse)})())
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(200)
    try:
        with pytest.raises(RecursionError):
            again(1)
    finally:
        sys.setrecursionlimit(limit)
    assert rules.twice(abs, 3) == 3


def test_only_a_callback_can_call_back_in(rules: lambdac.Module) -> None:
    with pytest.raises(RuntimeError, match="in the middle of a call"):
        rules.price(type("Item", (), {"price": property(lambda _: rules.twice(abs, 1))})())

    main = greenlet.getcurrent()
    waiting = greenlet.greenlet(lambda: rules.next(main.switch))
    waiting.switch()
    with pytest.raises(RuntimeError, match="in the middle of a call"):
        rules.twice(abs, 1)
    assert waiting.switch() == 1 and rules.twice(abs, 1) == 1


def test_the_calls_of_threads_take_turns(rules: lambdac.Module) -> None:
    def pause() -> None:
        threading.Event().wait(0.0001)

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(lambda _: rules.next(pause), range(200))) == list(range(1, 201))


def test_a_long_call_lets_another_thread_run_and_obeys_ctrl_c(rules: lambdac.Module) -> None:
    started = threading.Lock()
    started.acquire()

    def interrupt() -> None:
        with started:
            signal.raise_signal(signal.SIGINT)

    # Releasing a lock runs no Python, so the other thread gets its turn only if the call itself gives way.
    thread = threading.Thread(target=interrupt)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        rules.forever(started.release)
    thread.join()
    signal.signal(signal.SIGINT, before)
    assert rules.twice(abs, 3) == 3


def test_ctrl_c_ends_the_wait_for_a_turn(rules: lambdac.Module) -> None:
    has_turn, has_ended = threading.Event(), threading.Event()

    def hold() -> None:
        has_turn.set()
        while not has_ended.wait(0.05):
            signal.raise_signal(signal.SIGINT)

    def interrupt_once(_number: int, _frame: object) -> None:
        if not has_ended.is_set():
            has_ended.set()
            raise KeyboardInterrupt

    thread = threading.Thread(target=rules.next, args=(hold,))
    before = signal.signal(signal.SIGINT, interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        thread.start()
        has_turn.wait()
        rules.twice(abs, 3)
    thread.join()
    signal.signal(signal.SIGINT, before)


class Callback:
    def __init__(self, module: object = None) -> None:
        self.module = module

    def __call__(self, n: int) -> int:
        return n


def test_callbacks_and_modules_are_not_leaked(rules: lambdac.Module) -> None:
    alive: weakref.WeakSet[Callback] = weakref.WeakSet()
    for _ in range(5000):
        callback = Callback()
        alive.add(callback)
        rules.twice(callback, 1)
    assert len(alive) < 500

    cyclic = lambdac.loads(SOURCE)
    callback = Callback(cyclic)
    cyclic.keep(callback)
    watched = weakref.ref(callback)
    del cyclic, callback
    gc.collect()
    assert watched() is None
