package dev.qtrace.spark;

import dev.qtrace.viewer.render.compare.FleetReport;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.compare.Fleet;
import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The job's driver. */
@Command(
        name = "spark-submit qtrace-spark.jar",
        sortOptions = false,
        description = "Diagnose every trace in a folder, write the results as Parquet, and print the fleet's summary.")
public final class FleetJob implements Callable<Integer> {
    private static final int BAD_INPUT = 2;
    private static final int MOST_UNREADABLE = 5;

    /** Enough that a table's files are not tiny, and few enough for one task to hold. */
    private static final int TRACES_PER_FILE = 500;

    @Parameters(index = "0", paramLabel = "TRACES", description = "A folder, on any file system that Spark reads.")
    private String input;

    @Parameters(index = "1", paramLabel = "OUTPUT", description = "The folder for the tables.")
    private String output;

    @Option(
            names = "--app",
            paramLabel = "PACKAGE",
            split = ",",
            description = "Blame only code in this package or class, instead of guessing what is yours. Repeatable.")
    private List<String> applicationPackages = new ArrayList<>();

    @Option(names = "--all", description = "Leave nothing out of the summary.")
    private boolean all;

    @Option(names = "--overwrite", description = "Replace the tables of an earlier run in OUTPUT.")
    private boolean overwrite;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final Terminal terminal = Terminal.plain(
            new PrintWriter(System.out, true, Charset.defaultCharset()),
            new PrintWriter(System.err, true, Charset.defaultCharset()));

    private FleetJob() {}

    public static void main(String[] arguments) {
        FleetJob job = new FleetJob();
        int status = new CommandLine(job)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((failure, unused) -> job.refuse(failure.getMessage() + " (see --help)"))
                .execute(arguments);
        // YARN takes any call of exit for a failure.
        if (status != 0) {
            System.exit(status);
        }
    }

    @Override
    public Integer call() {
        SparkSession spark = SparkSession.builder().appName("qtrace").getOrCreate();
        try {
            run(spark, JavaSparkContext.fromSparkContext(spark.sparkContext()));
            return 0;
        } catch (InputException | IOException e) {
            return refuse(Objects.toString(e.getMessage(), e.toString()));
        } finally {
            terminal.out().flush();
            spark.stop();
        }
    }

    private void run(SparkSession spark, JavaSparkContext context) throws IOException {
        Tables tables = new Tables(output, overwrite, context.hadoopConfiguration());
        TraceFolder folder = new TraceFolder(input, context);
        List<List<TraceFile>> traces = folder.traces(context);
        // The shuffle keeps what the tasks made, so each trace is read once for all the tables.
        Dataset<Row> results = spark.createDataFrame(
                context.parallelize(traces, traces.size())
                        .map(new DiagnoseTrace(folder, List.copyOf(applicationPackages)))
                        .repartition(1 + traces.size() / TRACES_PER_FILE),
                DiagnoseTrace.RESULT);
        tables.write(results);
        printSummary(results);
        terminal.out().println("Tables: " + SafeText.of(output));
    }

    private void printSummary(Dataset<Row> results) {
        List<Row> rows =
                results.select("trace", "error", "digest").sort("trace").collectAsList();
        List<Row> unreadable = rows.stream().filter(row -> !row.isNullAt(1)).toList();
        if (unreadable.size() == rows.size()) {
            throw new InputException("no trace could be read: " + rows.get(0).getString(1));
        }
        FleetReport.print(
                Fleet.of(rows.stream()
                        .filter(row -> row.isNullAt(1))
                        .map(row -> Digests.read(row.getString(0), row.getString(2)))
                        .toList()),
                all,
                terminal);
        int shown = all ? unreadable.size() : Math.min(unreadable.size(), MOST_UNREADABLE);
        unreadable
                .subList(0, shown)
                .forEach(row -> terminal.out().println("Not read: " + SafeText.of(row.getString(1))));
        if (shown < unreadable.size()) {
            terminal.out().println("Not read: " + (unreadable.size() - shown) + " more; see error in the table traces");
        }
    }

    private int refuse(String cause) {
        terminal.tell(cause);
        return BAD_INPUT;
    }
}
