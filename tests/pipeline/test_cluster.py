"""Both cluster profiles, on a real SLURM of two nodes inside private namespaces."""

import os
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from helpers import ROOT, assert_same_results, cones, run, snakemake, snakemake_command

pytestmark = pytest.mark.cluster

NODES = ("one", "two")
SLURM_CONF = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
ReturnToService=2
SlurmdTimeout=10
JobRequeue=0
# The tests count finished jobs, which SLURM would forget after five minutes.
MinJobAge=7200
NodeName=one NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000 Port=6821
NodeName=two NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000 Port=6822
PartitionName=main Nodes=ALL Default=YES State=UP
"""


def wait_for(condition, folder):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, (folder / "daemons.log").read_text()
        time.sleep(0.2)


def nodes_are_idle():
    listed = subprocess.run(["sinfo", "-hN", "-o", "%T"], capture_output=True, text=True).stdout
    return listed.split() == ["idle", "idle"]


@pytest.fixture(scope="module")
def slurm():
    """Yield the daemon of each node."""
    own_mounts = (
        Path("/proc/self/ns/mnt").readlink() != Path(f"/proc/{os.getppid()}/ns/mnt").readlink()
    )
    assert own_mounts, "Run this through make test-cluster."
    assert [name for _, name in socket.if_nameindex() if is_up(name)] == []
    run(["ip", "link", "set", "lo", "up"])
    # Without a second address, getaddrinfo finds no network at all.
    run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"])
    daemons = []
    with tempfile.TemporaryDirectory() as name, Path(name, "daemons.log").open("w") as log:
        folder, host = Path(name), socket.gethostname().partition(".")[0]
        for part in ("etc", "state", "spool-one", "spool-two"):
            (folder / part).mkdir()
        (folder / "etc/slurm.conf").write_text(SLURM_CONF.format(host=host, folder=folder))
        # The job-step plugin drops SLURM_CONF, so the file must stand in the default place.
        run(["mount", "--bind", folder / "etc", "/etc/slurm"])
        key = folder / "munge.key"
        key.touch(0o600)
        key.write_bytes(os.urandom(128))
        folder.chmod(0o755)
        munged = ["munged", "--foreground", f"--key-file={key}", f"--socket={folder}/munge.socket"]
        munged += [f"--{kind}-file={folder}/munge.{kind}" for kind in ("pid", "seed")]
        try:
            daemons.append(subprocess.Popen(munged, stdout=log, stderr=log))
            wait_for((folder / "munge.socket").exists, folder)
            for command in (["slurmctld", "-D"], *(["slurmd", "-D", "-N", x] for x in NODES)):
                daemons.append(subprocess.Popen(command, stdout=log, stderr=log))
            wait_for(nodes_are_idle, folder)
            yield dict(zip(NODES, daemons[-2:], strict=True))
        finally:
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait(30)
            run(["umount", "/etc/slurm"])


def is_up(interface):
    return ",UP" in run(["ip", "link", "show", interface])


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    snakemake(folder, "smoke")
    return folder


def completed_jobs():
    return len(run(["squeue", "--noheader", "--states=COMPLETED"]).splitlines())


@pytest.mark.parametrize(
    ("profile", "options"),
    [
        # This cluster has no accounting, on which the plugin's default polling relies.
        ("slurm", "--slurm-status-command squeue --slurm-init-seconds-before-status-checks 2"),
        ("generic", "--seconds-between-status-checks 1"),
    ],
)
def test_a_profile_gives_the_results_of_a_local_run(slurm, local, tmp_path, profile, options):
    before = completed_jobs()
    # The path is relative, as the manual types it.
    command = snakemake_command(tmp_path, "smoke", "--profile", f"profiles/{profile}")
    run([*command, *options.split()], cwd=ROOT)
    assert completed_jobs() - before == 2
    assert_same_results(local, tmp_path)


def test_the_whole_reproduction_takes_few_submissions(slurm, tmp_path):
    before = completed_jobs()
    options = ["--profile", ROOT / "profiles/generic", "--seconds-between-status-checks", "1"]
    assert (
        " 0 fail" in snakemake(tmp_path, *options) + (tmp_path / "results/verdict.txt").read_text()
    )
    assert 0 < completed_jobs() - before <= 25


def jobs_on(node, state):
    return run(["squeue", "-h", "-o", "%A", f"--nodelist={node}", f"--states={state}"]).split()


def processes_of(node):
    """Return what this test's node has started. SLURM detaches a job from the node's daemon."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            network = Path(f"/proc/{process.pid}/ns/net").readlink()
            is_ours = network == Path("/proc/self/ns/net").readlink()
            if is_ours and process.environ().get("SLURMD_NODENAME") == node:
                found += [process, *(x for x in process.parents() if x.name() == "slurmstepd")]
    return found


def test_a_study_is_spread_over_two_nodes_and_survives_the_loss_of_one(slurm, tmp_path):
    """This comes last, as the second node stays down."""
    config = cones([0.5, 1, 2, 3]) | {"batch_size": 2}
    target = "results/studies/cones/levels.parquet"
    options = ["--profile", ROOT / "profiles/generic", "--seconds-between-status-checks", "1"]
    command = snakemake_command(tmp_path / "cluster", target, *options, config=config)
    before = {node: set(jobs_on(node, "COMPLETED")) for node in NODES}
    with (tmp_path / "said").open("w") as log, subprocess.Popen(command, stderr=log) as process:
        while not processes_of("two"):
            assert process.poll() is None, (tmp_path / "said").read_text()
            time.sleep(0.1)
        slurm["two"].kill()
        for job in processes_of("two"):
            with suppress(psutil.Error):
                job.kill()
        assert process.wait(600) == 0, (tmp_path / "said").read_text()
    assert jobs_on("two", "NODE_FAIL")
    assert set(jobs_on("one", "COMPLETED")) > before["one"]
    snakemake(tmp_path / "local", target, config=config)
    assert_same_results(tmp_path / "local", tmp_path / "cluster")
