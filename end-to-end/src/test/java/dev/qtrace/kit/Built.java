package dev.qtrace.kit;

import java.nio.file.Path;

/** Where the build leaves the things that forked tests run. */
public final class Built {
    public static final Path ROOT =
            Path.of(System.getProperty("qtrace.root", "..")).toAbsolutePath().normalize();
    public static final Path AGENT = ROOT.resolve("agent/target/qtrace-agent.jar");
    public static final Path VIEWER = ROOT.resolve("trace-viewer/target/qtrace.jar");
    public static final Path QUEUES = ROOT.resolve("queues/target/qtrace-queues.jar");
    public static final Path SAMPLES = ROOT.resolve("samples/target/qtrace-samples.jar");
    public static final Path PROGRAMS = ROOT.resolve("end-to-end/target/programs");
    public static final Path PROGRAMS_11 = ROOT.resolve("end-to-end/target/programs11");
    static final Path FORKS = ROOT.resolve("end-to-end/target/forks");

    private Built() {}

    /** A jar that this module's pom copies to {@code target/libraries}, by its name without ".jar". */
    public static Path library(String name) {
        return ROOT.resolve("end-to-end/target/libraries").resolve(name + ".jar");
    }
}
