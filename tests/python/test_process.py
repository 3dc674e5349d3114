"""Signals, threads, children and terminals. A run of 1e13 trials never ends by itself, so no test needs a clock."""

import contextlib
import multiprocessing
import os
import pty
import signal
import subprocess
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

import ringmarch
from support import QUICK, QUICK_FLAGS, assert_is_csv, command, python, run_python

ENDLESS = f"**{QUICK}, p=0.5, trials=1e13, threads=1, backend='cpu'"


def test_importing_starts_no_thread_and_looks_for_no_driver():
    # The loader names each library that it is asked for.
    done = run_python(
        """
        import os, ringmarch
        print(len(os.listdir("/proc/self/task")))
        os.write(2, b"IMPORTED")
        ringmarch.run(trials=1)
        """,
        env={**os.environ, "LD_DEBUG": "libs"},
    )
    importing, running = done.stderr.split("IMPORTED")
    assert done.stdout == "1\n"
    assert "libcuda" not in importing
    assert ("libcuda" in running) == ("PTX" in command("--version") or Path("/dev/nvidiactl").exists())


def interrupt_on_a_terminal(program, sign=b"trials/s"):
    """Sends Ctrl-C once the terminal shows `sign`. Returns the output, the terminal's text and the exit status."""
    screen, terminal = pty.openpty()
    with subprocess.Popen(python(program), stdout=subprocess.PIPE, stderr=terminal, text=True) as child:
        os.close(terminal)
        try:
            shown = b""
            while sign not in shown:
                shown += os.read(screen, 4096)
            child.send_signal(signal.SIGINT)
            # Reading fails once the child is gone.
            with contextlib.suppress(OSError):
                while more := os.read(screen, 4096):
                    shown += more
            output = child.communicate()[0]
        finally:
            child.kill()
    os.close(screen)
    return output, shown.decode(), child.returncode


# A shell starts a background job with SIGINT ignored.
CATCH_CTRL_C = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"


@pytest.mark.filterwarnings("ignore::ringmarch.RingmarchWarning")
def test_ctrl_c_saves_the_store_wipes_the_bar_and_raises():
    output, shown, status = interrupt_on_a_terminal(f"""
        {CATCH_CTRL_C}
        import ringmarch
        try:
            ringmarch.run({ENDLESS}, out="store")
        except KeyboardInterrupt as interrupt:
            print(interrupt.results.cancelled, interrupt.results.summary["trials"][0])
            raise
    """)
    done = ringmarch.load("store").summary["trials"][0]
    assert done > 0
    assert output == f"True {done}\n"
    assert status == -signal.SIGINT
    assert "\r\x1b[K[...................." in shown
    assert "\r\x1b[KTraceback" in shown
    flags = f"run {QUICK_FLAGS} -p 0.5 --trials {done + 999} --format csv"
    assert command(f"{flags} --out store") == command(flags)


def test_ctrl_c_stops_a_replay_that_would_never_end():
    _, shown, status = interrupt_on_a_terminal(
        f"""
        {CATCH_CTRL_C}
        import sys, threading, ringmarch
        trial = ringmarch.Trial(p=1e-15, r=0.5, max_steps=1e14)
        threading.Timer(0.2, print, ["replaying"], dict(file=sys.stderr)).start()
        trial.replay()
        """,
        b"replaying",
    )
    assert status == -signal.SIGINT
    assert "KeyboardInterrupt" in shown


def test_progress_can_be_turned_off():
    _, shown, _ = interrupt_on_a_terminal(
        f"""
        {CATCH_CTRL_C}
        import sys, threading, ringmarch
        threading.Timer(0.7, print, ["running"], dict(file=sys.stderr)).start()
        ringmarch.run({ENDLESS}, progress=False)
        """,
        b"running",
    )
    assert "\x1b[K" not in shown
    assert "KeyboardInterrupt" in shown


def test_other_threads_go_on_and_the_run_of_a_daemon_stops_at_exit():
    done = run_python(f"""
        import atexit, os, threading, time
        # This comes after the package's own, and needs the store's lock.
        atexit.register(lambda: child and print(ringmarch.run(trials=7, out="store").summary["trials"][0], "at exit"))
        import pandas, ringmarch
        def endless():
            print("PART", ringmarch.run({ENDLESS}, out="store"))
        threading.Thread(target=endless, daemon=True).start()
        while not os.path.exists("store/store.json"):
            time.sleep(0.01)
        try:
            ringmarch.run(out="store")
        except RuntimeError as error:
            print(error)
        if (child := os.fork()) == 0:
            print(ringmarch.run(trials=5).seeds)
        else:
            print(os.waitpid(child, 0)[1])
    """)
    assert "is locked" in done.stdout
    assert {"(0,)", "0", "7 at exit"} <= set(done.stdout.splitlines())
    assert "PART" not in done.stdout


def test_a_child_that_was_forked_in_a_run_does_not_keep_its_store_locked():
    run_python(f"""
        import os, signal, warnings, ringmarch
        warnings.simplefilter("ignore")
        reader, writer = os.pipe()
        def fork_and_stop(*_):
            if not os.path.exists("store/store.json"):
                return
            signal.setitimer(signal.ITIMER_REAL, 0)
            if os.fork() == 0:
                os.close(writer)
                os.read(reader, 1)
                os._exit(0)
            raise TimeoutError
        signal.signal(signal.SIGALRM, fork_and_stop)
        signal.setitimer(signal.ITIMER_REAL, 0.1, 0.5)
        try:
            ringmarch.run({ENDLESS}, out="store")
        except TimeoutError:
            ringmarch.run(trials=1, out="store")
    """)


def quick_run(p):
    return ringmarch.run(**QUICK, p=p, trials=3000)


# Python warns of any fork beside threads, and NumPy has some.
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("workers", ["threads", "fork", "spawn"])
def test_workers_give_the_same_numbers(workers):
    chances = [0.1, 0.2, 0.3, 0.4]
    quick_run(0.5)
    pool = (
        ThreadPoolExecutor(4) if workers == "threads" else ProcessPoolExecutor(2, multiprocessing.get_context(workers))
    )
    with pool:
        for p, results in zip(chances, pool.map(quick_run, chances), strict=True):
            assert_is_csv(results.summary, command(f"run {QUICK_FLAGS} -p {p} --trials 3000 --format csv"))
        with pytest.raises(ValueError, match="p=2"):
            pool.submit(quick_run, 2).result()


def test_a_full_disk_loses_no_result():
    done = run_python(f"""
        import pickle, resource, pandas, ringmarch
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
        for output in ("out", "per_trial"):
            try:
                ringmarch.run(**{QUICK}, p=0.01, trials=9999, **{{output: output}})
            except ringmarch.SaveError as error:
                results = pickle.loads(pickle.dumps(error)).results
                print("File too large" in str(error), results.summary["trials"][0] > 0)
    """)
    assert done.stdout == "True True\n" * 2


def test_too_little_memory_is_a_memory_error():
    ringmarch.observe(n=4, k=11, density=0.9, at="1:30000", trials=2, out="store")
    done = run_python("""
        import resource, ringmarch
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (40 << 20),) * 2)
        try:
            ringmarch.load("store")
        except MemoryError:
            print("still here")
    """)
    assert done.stdout == "still here\n"
