"""Time long commands in turns, so that each meets the same slow spells of a shared machine."""

import os
import signal
import subprocess
import tempfile
import time
from contextlib import ExitStack, suppress


def cpu_time():
    used = os.times()
    return used.children_user + used.children_system


class Run:
    """A command that, with all its children, is suspended outside its turns.

    A turn lasts `turn` seconds, or with None until the command ends.
    """

    def __init__(self, command, turn, environment=None):
        self.command, self.turn, self.environment = command, turn, environment
        self.process = None
        self.seconds = self.cpu_seconds = 0.0

    @property
    def finished(self):
        return self.process is not None and self.process.returncode is not None

    def take_turn(self, log):
        start, used = time.perf_counter(), cpu_time()
        if self.process is None:
            self.process = subprocess.Popen(
                self.command, stdout=log, stderr=log, start_new_session=True, env=self.environment
            )
        self.send(signal.SIGCONT)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(self.turn)
        self.send(signal.SIGSTOP)
        self.seconds += time.perf_counter() - start
        self.cpu_seconds += cpu_time() - used
        if self.process.returncode:
            log.seek(0)
            raise RuntimeError(f"{self.command} failed:\n{log.read()[-4000:]}")

    def send(self, number):
        if self.process is not None and not self.finished:
            os.killpg(self.process.pid, number)


def take_turns(runs):
    with ExitStack() as stack:
        logs = [stack.enter_context(tempfile.TemporaryFile("w+")) for _ in runs]
        for run in runs:
            stack.callback(run.send, signal.SIGKILL)
        while not all(run.finished for run in runs):
            for run, log in zip(runs, logs, strict=True):
                if not run.finished:
                    run.take_turn(log)
