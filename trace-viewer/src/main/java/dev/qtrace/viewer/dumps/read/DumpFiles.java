package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.dumps.Dump;
import dev.qtrace.viewer.dumps.DumpSeries;
import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads the thread dumps in files, in folders and on standard input. */
public final class DumpFiles {
    public static final Path STANDARD_INPUT = Path.of("-");

    private final Frames frames = new Frames();
    private final List<Dump> dumps = new ArrayList<>();
    private long threads;

    private DumpFiles() {}

    /** One series for each JVM; none if no file has a thread. {@code withoutThreads} hears of each file that has none. */
    public static List<DumpSeries> read(List<Path> paths, Consumer<Path> withoutThreads) {
        DumpFiles reader = new DumpFiles();
        for (Path path : paths) {
            try (Stream<Path> files =
                    Files.isDirectory(path) ? Files.list(path).filter(Files::isRegularFile) : Stream.of(path)) {
                for (Path file : files.sorted().toList()) {
                    if (!reader.read(file)) {
                        withoutThreads.accept(file);
                    }
                }
            } catch (IOException e) {
                throw InputException.cannot("read", path, e);
            }
        }
        return DumpSeries.of(reader.dumps);
    }

    private boolean read(Path file) throws IOException {
        int before = dumps.size();
        Limit.TEXT.check(file.toFile().length(), file);
        try (InputStream bytes = file.equals(STANDARD_INPUT) ? System.in : Files.newInputStream(file)) {
            new DumpScanner(file, bytes, frames, this::add).scan();
        }
        return dumps.size() > before;
    }

    private void add(Dump dump) {
        dumps.add(dump);
        threads += dump.threads().size();
        Limit.DUMPS.check(dumps.size(), dump.file());
        Limit.THREADS.check(threads, dump.file());
    }
}
