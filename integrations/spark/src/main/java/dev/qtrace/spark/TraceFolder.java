package dev.qtrace.spark;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Traces;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;

/** The job's input, on one of Hadoop's file systems: finds the traces in it, and fetches their files. */
final class TraceFolder implements Serializable {
    private static final long serialVersionUID = 1;

    /** Room for cluster/year/month/day/host/pod. */
    private static final int DEPTH = 8;

    private static final int HEADER_BYTES = 64 * 1024;
    private static final int HEADERS_PER_TASK = 200;

    private final String location;
    private final Broadcast<SerializableConfiguration> configuration;

    TraceFolder(String location, JavaSparkContext context) {
        this.location = location;
        this.configuration = context.broadcast(new SerializableConfiguration(context.hadoopConfiguration()));
    }

    /**
     * The files of each trace. Names cannot tell: {@code web.1.jsonl} is a segment of {@code web.jsonl} or a trace of
     * its own. So the executors read the headers first. A file without one stands alone.
     */
    List<List<TraceFile>> traces(JavaSparkContext context) throws IOException {
        List<TraceFile> files = files();
        List<String> keys = context.parallelize(files, 1 + files.size() / HEADERS_PER_TASK)
                .map(this::keyOfTrace)
                .collect();
        Map<String, List<TraceFile>> traces = new LinkedHashMap<>();
        for (int index = 0; index < files.size(); index++) {
            traces.computeIfAbsent(keys.get(index), key -> new ArrayList<>()).add(files.get(index));
        }
        return new ArrayList<>(traces.values());
    }

    private List<TraceFile> files() throws IOException {
        Path root = new Path(location);
        FileSystem system = fileSystem(root);
        if (!system.exists(root)) {
            throw new InputException("cannot read " + location + ": no such folder");
        }
        List<TraceFile> files = new ArrayList<>();
        collect(system, root, "", DEPTH, files);
        if (files.isEmpty()) {
            throw new InputException(location + " holds no traces (*.jsonl, *.jsonl.gz)");
        }
        files.sort(Comparator.comparing(TraceFile::relativeName));
        return files;
    }

    private static void collect(FileSystem system, Path folder, String relative, int depth, List<TraceFile> files)
            throws IOException {
        for (FileStatus entry : system.listStatus(folder)) {
            String name = entry.getPath().getName();
            if (entry.isDirectory()) {
                if (depth > 1) {
                    collect(system, entry.getPath(), relative + name + "/", depth - 1, files);
                }
            } else if (name.endsWith(".jsonl") || name.endsWith(".jsonl.gz")) {
                files.add(new TraceFile(entry.getPath().toUri(), relative, name));
            }
        }
    }

    private String keyOfTrace(TraceFile file) throws IOException {
        String alone = "file " + file.relativeName();
        try (Scratch scratch = new Scratch()) {
            java.nio.file.Path start = scratch.placeFor(file);
            try {
                read(file, in -> Files.write(start, in.readNBytes(HEADER_BYTES)));
            } catch (InputException e) {
                return alone;
            }
            return Traces.among(List.of(start)).stream()
                    .map(trace -> "trace " + file.folder()
                            + String.valueOf(trace.path().getFileName()).replaceFirst("\\.gz$", "") + " "
                            + trace.header().traceId())
                    .findFirst()
                    .orElse(alone);
        }
    }

    /** @throws InputException if it cannot be read */
    void fetch(TraceFile file, Scratch scratch) {
        read(file, in -> Files.copy(in, scratch.placeFor(file), StandardCopyOption.REPLACE_EXISTING));
    }

    private interface Reader {
        void read(InputStream in) throws IOException;
    }

    /** Tries twice, since a failure here becomes a row, and Spark will not run the task again. */
    private void read(TraceFile file, Reader reader) {
        Path path = new Path(file.uri());
        for (boolean last = false; ; last = true) {
            try (InputStream in = fileSystem(path).open(path)) {
                reader.read(in);
                return;
            } catch (IOException | IllegalArgumentException e) {
                if (last || e instanceof FileNotFoundException) {
                    throw new InputException("cannot read " + file.relativeName() + ": " + e.getMessage(), e);
                }
            }
        }
    }

    /** Hadoop's local one looks for a checksum file, and cannot form its name where the trace's has a colon. */
    private FileSystem fileSystem(Path path) throws IOException {
        FileSystem system = FileSystems.of(path, configuration.value().value());
        return system instanceof LocalFileSystem local ? local.getRaw() : system;
    }
}
