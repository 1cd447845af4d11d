package dev.qtrace.spark;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A task's own folder on the local disk, which only its user can read. The viewer reads local files alone. */
final class Scratch implements AutoCloseable {
    private final Path folder = Files.createTempDirectory("qtrace-spark-");

    Scratch() throws IOException {}

    /** A JVM in the POSIX locale, as in many containers, has no path for a name outside ASCII. */
    static Path localName(String name) {
        try {
            return Path.of(name);
        } catch (InvalidPathException e) {
            return Path.of(name.replaceAll("[^\\w./-]", "_"));
        }
    }

    Path folder() {
        return folder;
    }

    Path placeFor(TraceFile file) {
        return folder.resolve(localName(file.name()));
    }

    /** Makes a message about the copy of a file speak of the original. */
    String asAbout(TraceFile original, String message) {
        return message.replace(folder + File.separator, original.folder());
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                Files.delete(file);
            }
        }
        Files.delete(folder);
    }
}
