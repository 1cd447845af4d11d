package dev.qtrace.junit.recording;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary folder of the user's own, for the jars that travel inside this one. It goes when the JVM exits. */
final class Scratch {
    private final Path folder = Files.createTempDirectory("qtrace-junit-");

    Scratch() throws IOException {
        folder.toFile().deleteOnExit();
    }

    Path unpack(String name) throws IOException {
        Path file = folder.resolve(name);
        try (InputStream nested = Scratch.class.getResourceAsStream(name)) {
            if (nested == null) {
                throw new FileNotFoundException(name + " is missing from qtrace-junit.jar; build it with mvn package");
            }
            file.toFile().deleteOnExit();
            Files.copy(nested, file);
        }
        return file;
    }

    Path newFile() throws IOException {
        return Files.createTempFile(folder, "examiner", ".txt");
    }
}
