package dev.qtrace.spark;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.render.json.JsonReport;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.report.compare.Digest;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.read.Traces;
import dev.qtrace.viewer.trace.records.Header;
import java.io.IOException;
import java.sql.Timestamp;
import java.util.List;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** One task: fetches the files of a trace, and diagnoses it as {@code qtrace report} does. */
record DiagnoseTrace(TraceFolder folder, List<String> applicationPackages) implements Function<List<TraceFile>, Row> {

    /** Either {@code error} or what follows it is null. {@code report} is that of {@code qtrace report --json}. */
    static final StructType RESULT = StructType.fromDDL("trace STRING, error STRING, traceId STRING, "
            + "startedAt TIMESTAMP, pid BIGINT, host STRING, main STRING, report STRING, digest STRING");

    @Override
    public Row call(List<TraceFile> files) throws IOException {
        TraceFile first = files.get(0);
        String name = first.relativeName();
        try (Scratch scratch = new Scratch()) {
            try {
                files.forEach(file -> folder.fetch(file, scratch));
                Trace trace =
                        Traces.open(List.of(scratch.folder()), skipped -> {}).get(0);
                name = nameOf(trace, files, scratch);
                return diagnosed(name, trace);
            } catch (InputException e) {
                return failed(name, scratch.asAbout(first, String.valueOf(e.getMessage())));
            } catch (RuntimeException | StackOverflowError e) {
                return failed(name, name + " cannot be diagnosed: " + scratch.asAbout(first, e.toString()));
            }
        }
    }

    /** That of its first segment, even where that is gone. */
    private static String nameOf(Trace trace, List<TraceFile> files, Scratch scratch) {
        return files.stream()
                .filter(file -> scratch.placeFor(file).equals(trace.path()))
                .map(TraceFile::relativeName)
                .findFirst()
                .orElse(files.get(0).folder() + trace.path().getFileName());
    }

    private Row diagnosed(String name, Trace trace) {
        TraceDiagnosis diagnosis =
                TraceDiagnosis.of(Model.read(trace, Selection.ALL, applicationPackages, share -> {}));
        Header header = trace.header();
        return RowFactory.create(
                name,
                null,
                header.traceId(),
                startedAt(header),
                header.pid(),
                header.host(),
                header.main(),
                JsonReport.of(diagnosis).toString(),
                Digests.write(Digest.of(trace, diagnosis)));
    }

    /** Spark fails the whole job on a time that it cannot hold. */
    private static @Nullable Timestamp startedAt(Header header) {
        long seconds = header.started().getEpochSecond();
        return seconds > 0 && seconds < 1L << 37 ? Timestamp.from(header.started()) : null;
    }

    private static Row failed(String name, String reason) {
        return RowFactory.create(name, reason, null, null, null, null, null, null, null);
    }
}
