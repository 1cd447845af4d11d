package dev.qtrace.viewer.cli.jvm;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.qtrace.viewer.cli.os.JvmFlags;
import dev.qtrace.viewer.trace.Attempt;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The first word of a command, which may be {@code java}. */
record JavaProgram(String word) {
    static final String LACKS_INSTRUMENT = "runs without the module java.instrument, which every agent needs;"
            + " add it with jlink --add-modules java.instrument, or use a full JRE";

    /** A script named java, such as a version manager's, may start the JVM as another process. */
    boolean isJavaLauncher() {
        return JvmFlags.isJavaLauncher(word)
                && file().filter(JavaProgram::isScript).isEmpty();
    }

    /** False if it is unknown. Java 8 lists no modules, and has them all. */
    boolean lacksInstrument() {
        return file().stream()
                .flatMap(java -> Attempt.orElse(() -> release(java), List.<String>of()).stream())
                .anyMatch(line -> line.startsWith("MODULES=") && !line.contains("java.instrument"));
    }

    private static List<String> release(Path java) throws IOException {
        return Files.readAllLines(java.toRealPath().resolveSibling("../release"), ISO_8859_1);
    }

    private Optional<Path> file() {
        Stream<String> folders = new File(word).getName().equals(word)
                ? Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                : Stream.of("");
        try {
            return folders.map(folder -> Path.of(folder, word))
                    .filter(Files::isExecutable)
                    .findFirst();
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }

    private static boolean isScript(Path file) {
        try (InputStream start = Files.newInputStream(file)) {
            return start.read() == '#' && start.read() == '!';
        } catch (IOException e) {
            return false;
        }
    }
}
