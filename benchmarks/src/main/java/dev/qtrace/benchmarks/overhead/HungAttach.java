package dev.qtrace.benchmarks.overhead;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qtrace.benchmarks.workloads.HungServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Runs {@code qtrace attach} on a hung Tomcat, and reads in that JVM's own log which classes were retransformed. */
record HungAttach(String verdict, double seconds, long retransformed) {
    static HungAttach run(Launcher launcher, Path viewer, Path directory) throws IOException, InterruptedException {
        Files.createDirectories(directory);
        Process server = new ProcessBuilder(
                        launcher.java(),
                        "-Xlog:redefine+class+load:file=redefined.log",
                        "-cp",
                        Launcher.absoluteClassPath(),
                        HungServer.class.getName())
                .directory(directory.toFile())
                .redirectError(Launcher.errors(directory).toFile())
                .start();
        try {
            if (server.inputReader(UTF_8).readLine() == null) {
                throw new IOException("the server did not start: " + Files.readString(Launcher.errors(directory)));
            }
            long start = System.nanoTime();
            Process attach = new ProcessBuilder(
                            launcher.java(),
                            "-jar",
                            viewer.toAbsolutePath().toString(),
                            "attach",
                            Long.toString(server.pid()))
                    .directory(directory.toFile())
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            List<String> report = attach.inputReader(UTF_8).lines().toList();
            if (attach.waitFor() != 0 || report.isEmpty()) {
                throw new IOException("qtrace attach failed; is " + viewer + " built?");
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            long retransformed = Files.readAllLines(directory.resolve("redefined.log")).stream()
                    .filter(line -> line.contains("redefined name="))
                    .count();
            return new HungAttach(report.get(0), seconds, retransformed);
        } finally {
            server.destroyForcibly().onExit().join();
        }
    }
}
