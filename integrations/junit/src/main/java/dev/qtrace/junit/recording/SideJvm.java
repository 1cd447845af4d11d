package dev.qtrace.junit.recording;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Properties;
import java.util.concurrent.TimeUnit;

/**
 * Runs a class of the examiner in a JVM of its own. The viewer's libraries, heap and threads stay out of the tests'
 * JVM that way, and out of its trace.
 */
final class SideJvm {
    private static final long PATIENCE_SECONDS = 120;

    private final Path java;
    private final Scratch scratch;
    private final Path jar;

    SideJvm(Path javaHome, Scratch scratch) throws IOException {
        this.java = javaHome.resolve("bin").resolve("java");
        this.scratch = scratch;
        this.jar = scratch.unpack("examiner.jar");
    }

    /** Returns what it printed. Files, not pipes, carry that, so that no thread has to serve it. */
    String run(String simpleName, Properties input) throws Unavailable {
        Path[] files = new Path[3];
        try {
            for (int index = 0; index < files.length; index++) {
                files[index] = scratch.newFile();
            }
            return run(simpleName, input, files[0], files[1], files[2]);
        } catch (IOException e) {
            throw new Unavailable("cannot run " + java, e);
        } finally {
            for (Path file : files) {
                if (file != null && !file.toFile().delete()) {
                    file.toFile().deleteOnExit();
                }
            }
        }
    }

    private String run(String simpleName, Properties input, Path in, Path out, Path err)
            throws IOException, Unavailable {
        try (OutputStream stream = Files.newOutputStream(in)) {
            input.store(stream, null);
        }
        ProcessBuilder command = new ProcessBuilder(
                        java.toString(),
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:-UsePerfData",
                        "-cp",
                        jar.toString(),
                        "dev.qtrace.junit.examiner." + simpleName)
                .redirectInput(in.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        command.environment()
                .keySet()
                .removeAll(Arrays.asList("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        Process process = command.start();
        if (!awaitEnd(process)) {
            process.destroyForcibly();
            throw new Unavailable("its examiner gave no answer in " + PATIENCE_SECONDS + " s");
        }
        if (process.exitValue() != 0) {
            throw new Unavailable(cause(read(err), process.exitValue()));
        }
        return read(out);
    }

    private String cause(String errors, int status) {
        if (errors.contains("UnsupportedClassVersionError")) {
            return java + " is older than Java 17, which the diagnosis needs; set qtrace.javaHome to a newer JDK";
        }
        return errors.isEmpty() ? "its examiner ended with status " + status : errors.split("\\R", 2)[0];
    }

    /** A test that timed out may have left its thread interrupted. That stays so. */
    private static boolean awaitEnd(Process process) {
        long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return process.waitFor(end - System.nanoTime(), TimeUnit.NANOSECONDS);
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static String read(Path file) throws IOException {
        return new String(Files.readAllBytes(file), UTF_8).trim();
    }
}
