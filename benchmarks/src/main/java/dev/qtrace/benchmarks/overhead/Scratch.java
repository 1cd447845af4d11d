package dev.qtrace.benchmarks.overhead;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The directory that the runs write to: a temporary one, or a new one inside a directory that the user keeps. */
final class Scratch implements AutoCloseable {
    private final Path directory;
    private final boolean kept;

    Scratch(@Nullable Path keepIn) throws IOException {
        kept = keepIn != null;
        directory = keepIn == null
                ? Files.createTempDirectory("qtrace-benchmark-")
                : Files.createTempDirectory(Files.createDirectories(keepIn), "run-");
    }

    static List<Path> files(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.toList();
        }
    }

    /** A file that is deleted meanwhile counts as empty. */
    static long bytesIn(Path directory) throws IOException {
        return files(directory).stream()
                .mapToLong(file -> file.toFile().length())
                .sum();
    }

    Path resolve(String name) {
        return directory.resolve(name);
    }

    @Override
    public void close() throws IOException {
        if (kept) {
            System.out.println("The runs' files are in " + directory);
            return;
        }
        try (Stream<Path> paths = Files.walk(directory)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
