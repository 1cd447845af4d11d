package dev.qtrace.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.from_json;

import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.types.StructType;

/** The job's output. Columns are the fields of {@code qtrace report --json}, and the same whatever the traces hold. */
final class Tables {
    private static final List<String> NAMES = List.of("traces", "queues", "blockers", "findings");

    private static final String CHAIN_STEPS =
            "ARRAY<STRUCT<threads: ARRAY<STRING>, method: STRING, location: STRING, waitsOn: STRING, waitNanos: BIGINT>>";

    private static final StructType REPORT = StructType.fromDDL("""
            complete BOOLEAN, startNanos BIGINT, endNanos BIGINT, damagedLines BIGINT, warnings ARRAY<STRING>,
            unexplained CHAIN_STEPS,
            queues ARRAY<STRUCT<
              id: INT, name: STRING, class: STRING, createdAt: STRING, capacity: BIGINT,
              enqueued: BIGINT, dequeued: BIGINT, removed: BIGINT, failedOffers: BIGINT, retriedOffers: BIGINT,
              rejected: BIGINT, emptyPolls: BIGINT, sizeCalls: BIGINT, casAttempts: BIGINT, casFailures: BIGINT,
              depth: BIGINT, maxDepth: BIGINT, waitNanos: MAP<STRING, BIGINT>, waits: MAP<STRING, BIGINT>,
              timeInQueueNanos: STRUCT<p50: BIGINT, p99: BIGINT, max: BIGINT>,
              producers: ARRAY<STRING>, consumers: ARRAY<STRING>,
              openWaits: ARRAY<STRUCT<thread: STRING, reason: STRING, nanos: BIGINT, stack: ARRAY<STRING>>>,
              partial: BOOLEAN, folded: BIGINT>>,
            blockers ARRAY<STRUCT<
              id: INT, kind: STRING, name: STRING, class: STRING, waitNanos: BIGINT,
              permits: BIGINT, available: BIGINT, acquired: BIGINT, released: BIGINT, refused: BIGINT>>,
            findings ARRAY<STRUCT<
              kind: STRING, severity: STRING, queue: INT, blocker: INT, summary: STRING,
              startNanos: BIGINT, endNanos: BIGINT,
              culprit: STRUCT<
                threads: ARRAY<STRING>, method: STRING, location: STRING, doing: STRING, stack: ARRAY<STRING>>,
              waiting: ARRAY<STRING>, consequences: ARRAY<INT>,
              chain: CHAIN_STEPS,
              evidence: ARRAY<STRING>, advice: STRING,
              confidence: STRING, share: DOUBLE, occurrences: INT, start: STRING>>
            """.replace("CHAIN_STEPS", CHAIN_STEPS));

    private final Path folder;
    private final SaveMode mode;

    /** Refuses now, rather than when the traces have been read. */
    Tables(String location, boolean overwrite, Configuration configuration) throws IOException {
        folder = new Path(location);
        mode = overwrite ? SaveMode.Overwrite : SaveMode.ErrorIfExists;
        for (String name : NAMES) {
            Path table = new Path(folder, name);
            FileSystem system = FileSystems.of(table, configuration);
            if (system.exists(table) && !holdsOnlyATable(system, table)) {
                throw new InputException(table + " exists and holds more than a table; name another OUTPUT");
            }
            if (system.exists(table) && !overwrite) {
                throw new InputException(table + " exists; name another OUTPUT, or give --overwrite");
            }
        }
    }

    /** By the names that Spark gives its files. A committer can be told to write no {@code _SUCCESS}, so that is no sign. */
    private static boolean holdsOnlyATable(FileSystem system, Path table) throws IOException {
        return Stream.of(system.listStatus(table))
                .allMatch(entry -> entry.getPath()
                        .getName()
                        .matches("part-.*\\.parquet|_SUCCESS|_temporary|_(started|committed)_.*|\\..*\\.crc"));
    }

    /** {@code results} are {@link DiagnoseTrace#RESULT}s. */
    void write(Dataset<Row> results) {
        Dataset<Row> reports = results.withColumn("report", from_json(col("report"), REPORT));
        write(
                "traces",
                reports.selectExpr(
                        "trace",
                        "error",
                        "traceId",
                        "startedAt",
                        "pid",
                        "host",
                        "main",
                        "report.complete",
                        "report.startNanos",
                        "report.endNanos",
                        "report.damagedLines",
                        "report.warnings",
                        "report.unexplained"));
        write("queues", reports.selectExpr("trace", "traceId", "inline(report.queues)"));
        write("blockers", reports.selectExpr("trace", "traceId", "inline(report.blockers)"));
        write(
                "findings",
                reports.selectExpr("trace", "traceId", "posexplode(report.findings) AS (index, finding)")
                        .selectExpr("trace", "traceId", "index + 1 AS rank", "finding.*"));
    }

    private void write(String name, Dataset<Row> rows) {
        rows.write().mode(mode).parquet(new Path(folder, name).toString());
    }
}
