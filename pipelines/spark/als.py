"""Trains implicit ALS on Spark, into a folder for `songradio build --spark-model`."""

import argparse
import sys

from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.ml.recommendation import ALS
from pyspark.sql import DataFrame, SparkSession, Window
from pyspark.sql import functions as f

# Ids are numbered within this many buckets, so that no one machine has to sort them all.
BUCKETS = 1024


class BadListens(Exception):
    pass


def read(spark: SparkSession, paths: list[str], kind: str) -> DataFrame:
    """The columns `user`, `item` and `plays`.

    Ids stay text, so that they keep their leading zeros.
    """
    options = (
        {"header": "true", "escape": '"', "mode": "FAILFAST", "enforceSchema": "false"}
        if kind == "csv"
        else {}
    )
    table = spark.read.load(paths, kind, None, **options)
    table = table.toDF(*(name.strip().lower() for name in table.columns))
    if not {"user_id", "track_id"} <= set(table.columns):
        raise BadListens(
            f"it needs the columns user_id and track_id, and has: {', '.join(table.columns)}"
        )
    listens = table.select(
        f.trim(f.col("user_id").cast("string")).alias("user"),
        f.trim(f.col("track_id").cast("string")).alias("item"),
        (f.col("count").try_cast("double") if "count" in table.columns else f.lit(1.0)).alias(
            "plays"
        ),
        f.input_file_name().alias("file"),
    )
    is_whole = (f.col("user") != "") & (f.col("item") != "") & (f.abs("plays") < 1e12)
    # Spark puts U+FFFD for bytes that are not UTF-8, which would make one listener of several.
    garbled = f.concat("user", "item").contains("\ufffd")
    if (
        bad := listens.withColumn("garbled", garbled)
        .where(~f.coalesce(is_whole & ~garbled, f.lit(False)))
        .first()
    ):
        cause = "is not UTF-8" if bad.garbled else "lacks an id, or its count is not a number"
        raise BadListens(
            f"the row of user_id {bad.user!r} and track_id {bad.item!r} in {bad.file} {cause}"
        )
    return listens.drop("file")


def confidences(listens: DataFrame) -> DataFrame:
    """The curve of `confidence` in crates/core, by which the engine folds new listeners in.

    Below zero is a dislike.
    """
    summed = (
        listens.groupBy("user", "item")
        .agg(f.sum("plays").alias("plays"))
        .where(f.col("plays") != 0)
    )
    plays = f.abs("plays")
    usual = f.avg(f.when(f.col("plays") > 0, plays)).over(Window.partitionBy("user"))
    ratio = f.least(plays / f.greatest(usual, f.lit(1.0)), f.lit(1e6))
    curve = 0.5 * f.least(plays, f.lit(1.0)) + 2.6 * (f.pow(1 + ratio, 0.25) - 1)
    return summed.withColumn("rating", f.signum("plays") * curve)


def id_map(ratings: DataFrame, side: str) -> DataFrame:
    """Spark's ALS wants 32-bit ids. This gives one to each `key`, beside its number of listens."""
    listens = f.least(f.sum(f.greatest("plays", f.lit(0.0))), f.lit(1e9)).cast("int")
    keys = ratings.groupBy(f.col(side).alias("key")).agg(listens.alias("listens"))
    bucket = f.pmod(f.xxhash64("key"), f.lit(BUCKETS))
    place = f.row_number().over(Window.partitionBy(bucket).orderBy("key")) - 1
    return keys.withColumn("id", (place * BUCKETS + bucket).cast("int"))


def train(spark: SparkSession, arguments: argparse.Namespace) -> None:
    ratings = confidences(read(spark, arguments.listens, arguments.format)).cache()
    if ratings.where(f.col("rating") > 0).isEmpty():
        raise BadListens("it holds no plays")
    maps = {side: id_map(ratings, side).cache() for side in ("user", "item")}
    for side, ids in maps.items():
        # This refuses a folder that holds a model, so one run's factors never meet another's ids.
        ids.write.parquet(f"{arguments.out}/{side}Ids")
        numbers = ids.select(f.col("key").alias(side), f.col("id").alias(f"{side}_number"))
        ratings = ratings.join(numbers, side)
    # Without checkpoints, the rounds' lineage overflows the JVM's stack.
    spark.sparkContext.setCheckpointDir(f"{arguments.out}/checkpoints")
    blocks = spark.sparkContext.defaultParallelism
    model = ALS(
        rank=arguments.factors,
        maxIter=arguments.rounds,
        regParam=arguments.regularisation,
        alpha=arguments.alpha,
        implicitPrefs=True,
        userCol="user_number",
        itemCol="item_number",
        numUserBlocks=blocks,
        numItemBlocks=blocks,
        checkpointInterval=3,
        seed=1,
    ).fit(ratings)
    model.itemFactors.write.parquet(f"{arguments.out}/itemFactors")
    model.userFactors.write.parquet(f"{arguments.out}/userFactors")
    listeners, tracks = maps["user"].count(), maps["item"].count()
    print(f"{listeners:,} listeners and {tracks:,} tracks are in {arguments.out}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument(
        "listens", nargs="+", help="files or folders with user_id, track_id and, optionally, count"
    )
    parser.add_argument("--out", required=True, help="the model's folder, which must not exist yet")
    parser.add_argument(
        "--format", choices=["csv", "parquet"], help="if not given, csv for names with .csv"
    )
    parser.add_argument("--factors", type=int, default=32, help="from 1 to 256")
    parser.add_argument("--rounds", type=int, default=15, help="of alternating")
    parser.add_argument("--alpha", type=float, default=6.0, help="the weight of confidence")
    parser.add_argument(
        "--regularisation", type=float, default=1.0, help="Spark multiplies it by a row's listens"
    )
    arguments = parser.parse_args()
    if not 1 <= arguments.factors <= 256:
        parser.error("--factors must be from 1 to 256")
    arguments.format = arguments.format or (
        "csv" if ".csv" in arguments.listens[0].lower() else "parquet"
    )
    spark = (
        SparkSession.builder.appName("songradio ALS")
        .config("spark.ui.showConsoleProgress", True)
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("WARN")
    try:
        train(spark, arguments)
    except (BadListens, PySparkException) as error:
        sys.exit(f"error: {', '.join(arguments.listens)}: {error}")
    except Py4JJavaError as error:
        causes = [
            line for line in str(error).splitlines() if line.startswith((": ", "Caused by: "))
        ]
        sys.exit("\n".join([f"error: {', '.join(arguments.listens)}: Spark failed", *causes]))
    finally:
        spark.stop()


if __name__ == "__main__":
    main()
