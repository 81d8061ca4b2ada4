"""Starts Spark for one build, and ends its Java process afterwards."""

import os
import re
import shutil
import signal
import subprocess
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from unittest import mock

from tradewake.core.errors import TradewakeError
from tradewake.settings import Settings
from tradewake.warehouse.spark.scratch import Scratch

Session = Any  # pyspark is optional, and so are its types
OLDEST_JAVA = 17
SHARE_OF_HEAP = 0.6  # of `memory_gb`; Java's own memory and Python take the rest
SMALL_STUDY = 100_000  # rows of input, below which planning a query takes longer than running it
ROWS_PER_PARTITION = 1_000_000  # Spark merges partitions that turn out small, but splits none

ALWAYS = {
    "spark.app.name": "tradewake",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.catalogImplementation": "in-memory",  # no metastore learns of the tables
    "spark.sql.defaultCatalog": "spark_catalog",
    "spark.sql.ansi.enabled": "false",  # as dbt-spark would set it
    "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",  # DuckDB's calendar
    "spark.sql.parquet.datetimeRebaseModeInWrite": "CORRECTED",
    "spark.sql.ui.explainMode": "simple",  # Spark keeps the rest for its web pages, even with those off
    "spark.sql.ui.retainedExecutions": "10",
    "spark.ui.retainedJobs": "10",
    "spark.ui.retainedStages": "10",
    "spark.hadoop.fs.defaultFS": "file:///",  # a path is never one in the HDFS of a cluster
    "spark.hadoop.fs.permissions.umask-mode": "007",
    "spark.hadoop.mapreduce.fileoutputcommitter.marksuccessfuljobs": "false",
}
LOOPBACK = {"spark.driver.host": "127.0.0.1", "spark.driver.bindAddress": "127.0.0.1"}
FOR_SMALL_STUDIES = {
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.autoBroadcastJoinThreshold": "-1",
    "spark.buffer.pageSize": "256k",
    "spark.broadcast.compress": "false",
    "spark.shuffle.compress": "false",
}


def check_installed() -> None:
    if not (find_spec("pyspark") and find_spec("dbt.adapters.spark")):
        raise TradewakeError(
            "The Spark engine is not installed. In tradewake's folder, run "
            "`pip install --constraint requirements.lock '.[spark]'`, or build without `--engine spark`."
        )
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=str(Path(home, "bin")) if home else None)
    remedy = f"Install Java {OLDEST_JAVA} or 21, and put it on the PATH or name its folder in JAVA_HOME."
    if java is None:
        raise TradewakeError(f"Spark needs Java, and there is none {f'in {home}' if home else 'here'}. {remedy}")
    said = subprocess.run([java, "-version"], capture_output=True, text=True, errors="replace")
    version = re.search(r'version "(?:1\.)?(\d+)', said.stderr + said.stdout)
    if version is None or int(version[1]) < OLDEST_JAVA:
        raise TradewakeError(f"{java} is {f'Java {version[1]}, too old for Spark' if version else 'broken'}. {remedy}")


def spark_options(settings: Settings, scratch: Scratch, rows: int) -> dict[str, str]:
    spark, is_small = settings.spark, rows < SMALL_STUDY
    java = [f"-Djava.io.tmpdir={scratch.local}", "-XX:-UsePerfData", "-XX:-CreateCoredumpOnCrash"]
    java += [f"-XX:ErrorFile={scratch.local / 'crash.log'}", "-Xss16m"]
    if is_small:
        java += ["-XX:TieredStopAtLevel=1", "-XX:ReservedCodeCacheSize=256m", "-XX:+UseSerialGC", "-Xms512m"]
    return {
        **ALWAYS,
        **({} if spark.is_cluster else LOOPBACK),
        "spark.sql.shuffle.partitions": str(max(8, rows // ROWS_PER_PARTITION)),
        **(FOR_SMALL_STUDIES if is_small else {}),
        "spark.driver.memory": f"{max(1024, int(1024 * SHARE_OF_HEAP * settings.machine.memory_gb))}m",
        **spark.options,
        "spark.master": spark.master or f"local[{settings.machine.threads or '*'}]",
        "spark.submit.deployMode": "client",
        "spark.local.dir": str(scratch.local),
        "spark.sql.warehouse.dir": str(scratch.shared),
        "spark.driver.defaultJavaOptions": " ".join(java),
    }


def _environment(settings: Settings, scratch: Scratch) -> dict[str, str]:
    """A cluster needs the site's own Spark settings. A local session takes none, for they may send rows elsewhere."""
    own = {"SPARK_LOCAL_DIRS": str(scratch.local)}
    if settings.spark.is_cluster:
        foreign: tuple[str, ...] = ("SPARK_REMOTE", "SPARK_CONNECT_", "PYSPARK_GATEWAY_")
    else:
        foreign = ("SPARK_", "PYSPARK_", "HADOOP_", "YARN_")
        own |= {
            "SPARK_LOCAL_IP": "127.0.0.1",
            "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
            "SPARK_CONF_DIR": str(scratch.local),
        }
    return {name: value for name, value in os.environ.items() if not name.startswith(foreign)} | own


@contextmanager
def spark_session(settings: Settings, scratch: Scratch, rows: int, log: Path) -> Iterator[Session]:
    """dbt-spark's session method finds this session, and uses it."""
    from pyspark import SparkConf, SparkContext
    from pyspark.java_gateway import launch_gateway
    from pyspark.sql import SparkSession

    warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")  # no row passes through pandas
    options = SparkConf(loadDefaults=False).setAll(list(spark_options(settings, scratch, rows).items()))
    gateway = context = None
    with mock.patch.dict(os.environ, _environment(settings, scratch), clear=True), log.open("wb") as lines:
        try:
            try:
                gateway = launch_gateway(options, {"stdout": lines, "stderr": lines, "cwd": scratch.local})
                with _own_interrupt():
                    context = SparkContext(conf=options, gateway=gateway)
                session = SparkSession(context)
            except Exception as error:
                raise TradewakeError(
                    f"Spark did not start: {first_lines(error)}\nCheck [spark] in the settings. The log is {log}."
                ) from None
            yield session
        finally:
            if gateway is not None:
                _stop(gateway, context)


def first_lines(error: object) -> str:
    """Without Java's stack and Spark's plan."""
    lines = [line.strip(": ") for line in str(error).splitlines() if line.strip()]
    said = [line for line in lines if not re.match(r"\s*(at |An error occurred while calling)", line)]
    return "\n".join(said[:2])[:600] or type(error).__name__


@contextmanager
def _own_interrupt() -> Iterator[None]:
    """pyspark's handler of Ctrl-C would outlive its session."""
    handler = signal.getsignal(signal.SIGINT)
    try:
        yield
    finally:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, handler)


def _stop(gateway: Any, context: Any) -> None:
    """Java must have ended before its folders are removed, or it could write rows there again."""
    from pyspark import SparkContext
    from pyspark.sql import SparkSession

    with suppress(Exception):  # Java may have died, or never come so far
        context.stop()
    with suppress(Exception):
        gateway.shutdown()
    gateway.proc.stdin.close()  # its signal to exit
    try:
        gateway.proc.wait(30)
    except subprocess.TimeoutExpired:
        gateway.proc.kill()
        gateway.proc.wait()
    SparkContext._gateway = SparkContext._jvm = SparkContext._active_spark_context = None
    SparkSession._instantiatedSession = SparkSession._activeSession = None
